name := "greeter"
version := "1.0.0"
scalaVersion := "2.13.16"
