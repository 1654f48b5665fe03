package dev.spillway.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs each Java example in the libraries' page, and holds it against the output
 * shown.
 */
class ManualTest {
  private static final Pattern EXAMPLE =
      Pattern.compile("(?s)```java\n(.*?)```\n\n```text\n(.*?)```");
  private static final String IMPORTS =
      Stream.of(
              "java.io",
              "java.nio.file",
              "java.util",
              "dev.spillway.xml",
              "dev.spillway.xml.event",
              "dev.spillway.common.value")
          .map(name -> "import " + name + ".*;")
          .collect(joining());

  @Test
  void everyExamplePrintsWhatThePageSays(@TempDir Path folder) throws Exception {
    String page =
        Files.readString(Path.of(System.getProperty("project.root"), "docs", "libraries.md"));
    List<MatchResult> examples = EXAMPLE.matcher(page).results().toList();
    assertThat(examples).isNotEmpty().hasSize(page.split("```java", -1).length - 1);
    for (MatchResult example : examples) {
      Path source =
          Files.writeString(
              folder.resolve("Example.java"),
              IMPORTS
                  + "public class Example { public static void run(PrintStream out) throws Exception {"
                  + example.group(1).replace("System.out", "out")
                  + "}}");
      assertThat(
              ToolProvider.getSystemJavaCompiler()
                  .run(null, null, null, "-proc:none", source.toString()))
          .as(example.group(1))
          .isZero();
      ByteArrayOutputStream printed = new ByteArrayOutputStream();
      try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
        loader
            .loadClass("Example")
            .getMethod("run", PrintStream.class)
            .invoke(null, new PrintStream(printed, true, UTF_8));
      }
      assertThat(printed.toString(UTF_8)).isEqualTo(example.group(2));
    }
  }
}
