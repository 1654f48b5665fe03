package dev.spillway.ingest.source.find;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A path with wildcards, as the folder before the first of them and a pattern from there.
 *
 * @param folder empty, or ends in "/"
 * @param pattern empty for the whole folder
 */
record Glob(String folder, String pattern) {
  private static final Pattern WILD = Pattern.compile("[*?\\[{]");

  static Optional<Glob> in(String path) {
    Matcher wild = WILD.matcher(path);
    if (!wild.find()) {
      return Optional.empty();
    }
    int cut = path.lastIndexOf('/', wild.start()) + 1;
    return Optional.of(new Glob(path.substring(0, cut), path.substring(cut)));
  }

  static Glob whole(String folder) {
    return new Glob(folder.endsWith("/") ? folder : folder + "/", "");
  }

  /** What all paths that match start with. */
  String start() {
    return WILD.split(pattern, -1)[0];
  }

  /** The most names that a path which matches has. */
  int depth() {
    return pattern.isEmpty() || pattern.contains("**")
        ? Integer.MAX_VALUE
        : pattern.split("/", -1).length;
  }

  /**
   * Tests paths from the folder. As in a shell, two stars and a slash also match no folder at all.
   */
  Predicate<String> matcher() {
    if (pattern.isEmpty()) {
      return path -> true;
    }
    try {
      java.nio.file.PathMatcher matcher =
          FileSystems.getDefault()
              .getPathMatcher("glob:" + pattern.replaceAll("(?<=^|/)\\*\\*/(?![^{]*})", "{**/,}"));
      return path -> matcher.matches(Path.of(path));
    } catch (PatternSyntaxException e) {
      throw Failure.usage(Phrases.quote(pattern) + " is no pattern: " + e.getDescription());
    }
  }
}
