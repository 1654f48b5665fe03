package dev.spillway.xml.option;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Supplies the DTDs, schemas and external entities that XML refers to. Nothing else is ever read.
 */
@FunctionalInterface
public interface EntityResolver {
  /** Supplies nothing. */
  EntityResolver NONE = (publicId, systemId, base) -> Optional.empty();

  /**
   * The content that a reference stands for.
   *
   * @param location passed back as {@code base} for the references inside this content
   */
  record Resolved(URI location, InputStream content) {}

  /**
   * Returns the content, or nothing if it cannot be had.
   *
   * @param systemId as it is written
   * @param base the location of the content that holds the reference; null for the document itself
   */
  Optional<Resolved> resolve(@Nullable String publicId, String systemId, @Nullable URI base)
      throws IOException;

  /** Returns a resolver that asks another for what this one does not have. */
  default EntityResolver orElse(EntityResolver other) {
    return (publicId, systemId, base) -> {
      Optional<Resolved> found = resolve(publicId, systemId, base);
      return found.isPresent() ? found : other.resolve(publicId, systemId, base);
    };
  }
}
