// A command that answers Lading's questions about any key, by its label. It names no plugin, so it compiles in any build.
// <folder>/questions has lines of: project (or *), configuration (or *), label, and maybe the label of a key that the build
// itself must set for the question to be asked. The answers go to <folder>/answers.json. It is sent as one line, so it has no semicolons.
Global / commands += Command.single("ladingAnswer") { (state, folder) =>
  val structure = Project.extract(state).structure
  def quoted(text: String): String =
    text.flatMap(c => if (c < 32 || c > 126 || c == 34 || c == 92) 92.toChar + "u%04x".format(c.toInt) else c.toString).mkString(34.toChar.toString, "", 34.toChar.toString)
  def json(value: Any): String = value match {
    case null | None => "null"
    case Some(inner) => json(inner)
    case plain @ (_: Boolean | _: Int | _: Long) => plain.toString
    case file: java.io.File => quoted(file.getAbsolutePath)
    case ref: ProjectRef => quoted(ref.build + "#" + ref.project)
    case id: ModuleID => json(Map("group" -> id.organization, "name" -> id.name, "version" -> id.revision))
    case artifact: Artifact => json(Map("name" -> artifact.name, "classifier" -> artifact.classifier))
    case item: Attributed[_] => json(Map("path" -> item.data, "module" -> item.get(moduleID.key), "artifact" -> item.get(artifact.key)))
    case map: Map[_, _] => map.map(pair => quoted(pair._1.toString) + ":" + json(pair._2)).mkString("{", ",", "}")
    case items: Traversable[_] => items.toList.map(json).mkString("[", ",", "]")
    case record: Product if record.productArity > 0 => json(record.productIterator.toList)
    case other => quoted(other.toString)
  }
  def placeOf(line: Def.Setting[_]): String = line.pos match {
    case position: sbt.internal.util.FilePosition => position.path + ":" + position.startLine
    case _ => "(sbt.)"
  }
  def definedBy(prefixes: String*): Seq[Def.Setting[_]] = structure.settings.filter(line => prefixes.exists(prefix => placeOf(line).startsWith("(" + prefix)))
  val stock = definedBy("sbt.", "com.typesafe.sbt.", "play.", "lmcoursier.").toSet
  val written = structure.settings.filterNot(line => stock(line) || placeOf(line).contains("DebianNativePackaging.scala"))
  val ofSbt = definedBy("sbt.").map(_.key.key).toSet
  val ofPackager = definedBy("com.typesafe.sbt.packager.", "com.typesafe.sbt.SbtNativePackager").map(_.key.key).toSet
  val questions = IO.readLines(new java.io.File(folder, "questions")).map(_.split(9.toChar).toList)

  val projects = structure.allProjectPairs.map { case (project, ref) =>
    val own = written.filter(line => line.key.scope.project.toOption.forall(other => other == ref || other == BuildRef(ref.build)))
    def valueOf(config: String, key: AttributeKey[_]): Option[Any] = {
      val scope = Scope(Select(ref), if (config == "*") Zero else Select(ConfigKey(config)), Zero, Zero)
      structure.data.get(scope, key.asInstanceOf[AttributeKey[Any]]).map {
        case _: Task[_] =>
          EvaluateTask(structure, Def.ScopedKey(scope, key.asInstanceOf[AttributeKey[Task[Any]]]), state, ref) match {
            case Some((_, Value(result))) => result
            case _ => throw new MessageOnlyException(ref.project + " / " + key.label + " failed.")
          }
        case setting => setting
      }
    }
    val values = for {
      (asked :: config :: label :: condition) <- questions if asked == "*" || asked == ref.build + "#" + ref.project
      key <- structure.index.keyMap.get(label) if condition.isEmpty || own.exists(line => condition.contains(line.key.key.label) && line.key.scope.task.toOption.isEmpty)
      value <- valueOf(config, key)
    } yield (config + "/" + label) -> value
    Map(
      "ref" -> ref,
      "id" -> ref.project,
      "directory" -> project.base,
      "needs" -> project.dependencies.map(_.project),
      "plugins" -> project.autoPlugins.map(_.label),
      "values" -> values.toMap,
      "lines" -> own.filter(line => ofPackager(line.key.key)).map { line =>
        Map(
          "config" -> line.key.scope.config.toOption.map(_.name),
          "task" -> line.key.scope.task.toOption.map(_.label),
          "key" -> line.key.key.label,
          "isSbts" -> ofSbt(line.key.key),
          "place" -> placeOf(line)
        )
      }
    )
  }
  IO.write(new java.io.File(folder, "answers.json"), json(projects))
  state
}
