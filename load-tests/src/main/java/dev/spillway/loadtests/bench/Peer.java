package dev.spillway.loadtests.bench;

import dev.spillway.loadtests.rig.Bench;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Another loader of the catalogue. Each writes the same values into one table with no index. */
enum Peer {
  SPRING_BATCH("Spring Batch", "spring-batch", "springbatch", List.of("-Xmx1g")),
  SPARK(
      "Spark",
      "spark",
      "spark",
      Stream.concat(
              Stream.of("-Xmx2g"),
              Stream.of(
                      "java.lang",
                      "java.lang.invoke",
                      "java.nio",
                      "java.util",
                      "sun.nio.ch",
                      "sun.util.calendar")
                  .map(name -> "--add-opens=java.base/" + name + "=ALL-UNNAMED"))
          .toList());

  static final String TABLE =
      "create table peer (sku text, name text, status text, brand text, price numeric, currency text, stock bigint, released date, fragile boolean, description text, tags text[], city text, zip text, country text)";

  /** The peers' rows in the shape of Spillway's. */
  static final String ROWS =
      "select sku, name, jsonb_build_object('origin', jsonb_build_object('city', city, 'zip', zip, 'country', country)), status, brand, price, currency, stock, released, fragile, description, tags from peer";

  private final String title;
  private final String module;
  private final String mainClass;

  @SuppressWarnings("ImmutableEnumChecker") // It is unmodifiable.
  private final List<String> options;

  Peer(String title, String module, String javaPackage, List<String> options) {
    this.title = title;
    this.module = "load-tests/peers/" + module;
    this.mainClass = "dev.spillway.peers." + javaPackage + ".Load";
    this.options = options;
  }

  String title() {
    return title;
  }

  /** The command that builds it, which the first time downloads its libraries. */
  ProcessBuilder build() {
    return new ProcessBuilder(
            "mvn",
            "--batch-mode",
            "--quiet",
            "-Dlauncher",
            "-Plauncher,peers",
            "--projects",
            module,
            "package")
        .directory(Bench.root().toFile());
  }

  ProcessBuilder load(Path xml, String url) {
    Path built = Bench.root().resolve(module).resolve(".launcher");
    List<String> words = new ArrayList<>(List.of(Bench.JAVA, "-XX:+UseParallelGC"));
    // What helps the load on this machine is given to its peers too.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter("-XX:+UseTransparentHugePages"::equals)
        .forEach(words::add);
    words.addAll(options);
    words.addAll(
        List.of("-cp", built + "/classes:" + built + "/lib/*", mainClass, xml.toString(), url));
    return new ProcessBuilder(words);
  }
}
