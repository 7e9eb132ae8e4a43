object Greeter {
  def main(args: Array[String]): Unit = args.foreach(name => println(s"Hello, $name!"))
}
