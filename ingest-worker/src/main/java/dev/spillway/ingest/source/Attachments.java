package dev.spillway.ingest.source;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.function.Predicate;

/** The files that a source's records name by a path. */
@FunctionalInterface
public interface Attachments {
  /** Those of a source that has no folder. */
  Attachments NONE =
      path -> {
        throw new IOException(
            "this source has no folder to find it in\nLoad the source from disk, or in an archive with its files.");
      };

  /** Opens a file, or says why not. */
  InputStream open(String path) throws IOException;

  /**
   * Finds paths from a folder, with either kind of slash.
   *
   * @param allowed judges a path whose links have been followed
   */
  static Attachments from(Path folder, Predicate<Path> allowed) {
    return written -> {
      String path = written.replace('\\', '/');
      if (path.matches("(?s)([A-Za-z]:/|//).*")) {
        throw new IOException(
            "it is on a Windows drive or share\nWrite its path from the folder of the source.");
      }
      Path real;
      try {
        real = AllowList.nearestReal(folder.resolve(path));
      } catch (InvalidPathException e) {
        throw new IOException("this is no possible path", e);
      }
      // Whether a file exists elsewhere is none of the source's business.
      if (!allowed.test(real)) {
        throw new IOException(
            "it is outside the places that may be read\nMove it beside the source, or add its folder to the setting sources.allow.");
      } else if (!Files.isRegularFile(real) || !allowed.test(real.toRealPath())) {
        throw new IOException("there is no such file\nPut it there, and replay the job.");
      }
      return Files.newInputStream(real, LinkOption.NOFOLLOW_LINKS);
    };
  }

  /** The same, for a file that may name what is in its own folder or is otherwise allowed. */
  static Attachments beside(Path file, Predicate<Path> alsoAllowed) {
    Path folder = file.resolveSibling(".");
    return from(
        folder, real -> real.startsWith(AllowList.nearestReal(folder)) || alsoAllowed.test(real));
  }
}
