package dev.spillway.xml.resolve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Supplies files from one folder and those below it. A reference to anywhere else, a URL included,
 * is looked up by its last part: {@code https://example.org/dtd/a.dtd} finds {@code a.dtd} in the
 * folder.
 */
public final class FolderResolver implements EntityResolver {
  private final Path folder;

  public FolderResolver(Path folder) {
    this.folder = folder.toAbsolutePath();
  }

  @Override
  public Optional<Resolved> resolve(@Nullable String publicId, String systemId, @Nullable URI base)
      throws IOException {
    Path from = fileOf(base).map(Path::getParent).orElse(folder);
    String path = unescape(systemId).replace('\\', '/').replaceFirst("^file:/*(?=/)", "");
    String lastPart = path.substring(path.lastIndexOf('/') + 1);
    for (String candidate : List.of(path, lastPart)) {
      for (Path start : List.of(from, folder)) {
        Optional<Path> file = inside(start, candidate);
        if (file.isPresent()) {
          return Optional.of(new Resolved(file.get().toUri(), Files.newInputStream(file.get())));
        }
      }
    }
    return Optional.empty();
  }

  /** The local file that a location names, if it names one. */
  static Optional<Path> fileOf(@Nullable URI location) {
    boolean local =
        location != null
            && "file".equals(location.getScheme())
            && location.getAuthority() == null
            && location.getPath() != null;
    return local && location != null ? Optional.of(Path.of(location.getPath())) : Optional.empty();
  }

  private Optional<Path> inside(Path start, String path) throws IOException {
    Path file;
    try {
      file = start.resolve(path);
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
    // Real paths, so that neither ".." nor a link leads out of the folder.
    return Files.isRegularFile(file) && file.toRealPath().startsWith(folder.toRealPath())
        ? Optional.of(file.toRealPath())
        : Optional.empty();
  }

  private static String unescape(String systemId) {
    try {
      return URLDecoder.decode(systemId.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException notEscaped) {
      return systemId;
    }
  }
}
