package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The places that a job from the ingest topic may read. Links are followed, and then judged. */
public final class AllowList {
  private static final Pattern URL = Pattern.compile("(?is)[a-z][a-z0-9+.-]*://.*");

  /** No file system has a longer path. */
  private static final int LONGEST = 4096;

  private final List<Path> places;

  /** Reads the setting. A folder in it need not exist yet. */
  public AllowList(Settings settings) {
    String given = settings.get(Known.SOURCES_ALLOW);
    this.places =
        given.isBlank()
            ? List.of(settings.home().inbox())
            : Pattern.compile(",")
                .splitAsStream(given)
                .map(String::strip)
                .filter(entry -> !entry.isEmpty() && (isFileUrl(entry) || !isUrl(entry)))
                .map(entry -> pathOf(entry).toAbsolutePath())
                .toList();
  }

  public static boolean isUrl(String location) {
    return isFileUrl(location) || URL.matcher(location).matches();
  }

  /** A location without what a URL may hold of credentials. */
  public static String shown(String location) {
    String shown =
        Phrases.oneLine(
            isUrl(location)
                ? location.replaceFirst("(?s)(?<=://)[^/]*@", "").replaceFirst("(?s)\\?.*", "")
                : location);
    return shown.length() > LONGEST ? Phrases.quote(shown) : shown;
  }

  /** Opens a source, and fails unless it is allowed and can be read. */
  public Source open(String location) {
    String name = shown(location);
    if (isUrl(location) && !isFileUrl(location)) {
      throw Failure.input(name + ": only files can be read, by their path or a file: URL");
    }
    Path path = pathOf(location);
    if (!path.isAbsolute()) {
      throw Failure.input(name + ": a worker needs the whole path, from /");
    }
    try {
      Path real = path.toRealPath();
      if (allows(real)) {
        return FileSource.allowed(name, real, this::allows);
      }
    } catch (IOException e) {
      // Whether a file exists elsewhere is none of the sender's business.
      if (allows(nearestReal(path))) {
        throw FileSource.unreadable(name, e);
      }
    }
    throw Failure.input(
        name
            + ": this is outside the folders that workers may read ("
            + this
            + ")\nMove it there, or add its folder to the setting sources.allow.");
  }

  /** The allowed folders, in the order of the setting. */
  public List<Path> folders() {
    return places;
  }

  /** Keeps a resolver of files from supplying any that is not allowed. */
  public EntityResolver within(EntityResolver files) {
    return FileSource.only(this::allows, files);
  }

  @Override
  public String toString() {
    return places.stream().map(Path::toString).collect(joining(", "));
  }

  private boolean allows(Path real) {
    return places.stream().map(AllowList::nearestReal).anyMatch(real::startsWith);
  }

  /** The path with all links followed, as far as it exists. */
  private static Path nearestReal(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException absent) {
      Path parent = path.getParent();
      return parent == null
          ? path
          : nearestReal(parent).resolve(requireNonNull(path.getFileName())).normalize();
    }
  }

  private static boolean isFileUrl(String location) {
    return location.regionMatches(true, 0, "file:/", 0, 6);
  }

  private static Path pathOf(String location) {
    try {
      return Path.of(
          isFileUrl(location)
              ? URLDecoder.decode(
                  location.replaceFirst("(?i)^file:(//(localhost)?)?", "").replace("+", "%2B"),
                  UTF_8)
              : location);
    } catch (IllegalArgumentException e) {
      throw Failure.input(shown(location) + ": this is no possible path");
    }
  }
}
