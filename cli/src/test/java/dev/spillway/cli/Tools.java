package dev.spillway.cli;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the programs that some tests need. */
final class Tools {
  private Tools() {}

  /** The first of some names on the PATH. Without one the test is skipped, but in CI it fails. */
  static Path require(String... names) {
    Optional<Path> found =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv("PATH"))
            .flatMap(place -> Stream.of(names).map(name -> Path.of(place, name)))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(System.getenv("CI") != null || found.isPresent(), names[0] + " is not on the PATH");
    return found.orElseThrow(() -> new AssertionError(names[0] + " is not on the PATH"));
  }
}
