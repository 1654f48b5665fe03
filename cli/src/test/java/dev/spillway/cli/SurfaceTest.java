package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SurfaceTest {
  static List<Path> surfaces() throws IOException {
    return ReleasesTest.releases().stream()
        .map(release -> release.resolve("surface.txt"))
        .filter(Files::exists)
        .toList();
  }

  @ParameterizedTest
  @MethodSource("surfaces")
  void everyCommandFlagSettingRouteAndMappingKeyOfAReleaseIsStillThere(Path surface)
      throws IOException {
    Set<String> today = Surface.lines();
    assertThat(Files.readAllLines(surface))
        .isNotEmpty()
        .filteredOn(line -> !today.contains(line))
        .as("what users of %s would miss", surface.getParent().getFileName())
        .isEmpty();
  }
}
