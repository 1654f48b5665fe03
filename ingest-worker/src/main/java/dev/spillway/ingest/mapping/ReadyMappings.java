package dev.spillway.ingest.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.common.value.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;

/** The mappings that come with Spillway, for well-known formats. */
public final class ReadyMappings {
  public static final List<String> NAMES =
      List.of(
          "pubmed",
          "marcxml",
          "osm",
          "mediawiki",
          "rss",
          "atom",
          "content-server-export",
          "object-importer");

  private ReadyMappings() {}

  public static Optional<MappingText> text(String name) {
    if (!NAMES.contains(name)) {
      return Optional.empty();
    }
    try (InputStream yaml =
        requireNonNull(ReadyMappings.class.getResourceAsStream(name + ".yaml"))) {
      return Optional.of(new MappingText(new String(yaml.readAllBytes(), UTF_8), Bytes.EMPTY));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
