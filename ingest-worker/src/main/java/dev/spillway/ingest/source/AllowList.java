package dev.spillway.ingest.source;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The places that a job from the ingest topic may read. Links are followed, and then judged. */
public final class AllowList {
  private final List<Path> folders = new ArrayList<>();
  private final List<Url> prefixes = new ArrayList<>();

  /** Reads the setting. A folder in it need not exist yet. */
  public AllowList(Settings settings) {
    String given = settings.get(KnownSettings.SOURCES_ALLOW);
    if (given.isBlank()) {
      folders.add(settings.home().inbox());
    }
    for (String entry : Pattern.compile(",").splitAsStream(given).map(String::strip).toList()) {
      if (Locations.isRemote(entry)) {
        try {
          prefixes.add(Url.parse(entry));
        } catch (Failure wrong) {
          throw Failure.usage(KnownSettings.SOURCES_ALLOW.key() + ": " + wrong.getMessage());
        }
      } else if (!entry.isEmpty()) {
        folders.add(Locations.pathOf(entry).toAbsolutePath());
      }
    }
  }

  /** Opens a file, and fails unless it is allowed and can be read. */
  public Source open(String location) {
    String name = Locations.shown(location);
    // Whether a file exists elsewhere is none of the sender's business.
    Path path = require(location);
    try {
      return FileSource.allowed(
          name,
          path.toRealPath(),
          this::allows,
          Attachments.from(path.toRealPath().resolveSibling("."), this::allows));
    } catch (IOException e) {
      throw FileSource.unreadable(name, e);
    }
  }

  /** Returns the path of a location that is not remote, and fails unless it is allowed. */
  public Path require(String location) {
    Path path = Locations.pathOf(location);
    if (!path.isAbsolute()) {
      throw Failure.input(Locations.shown(location) + ": a worker needs the whole path, from /");
    } else if (!allows(nearestReal(path))) {
      throw refusal(location, "Move it there, or add its folder");
    }
    return path;
  }

  /** Fails unless a URL is allowed. */
  public void require(Url url) {
    if (!allows(url)) {
      throw refusal(url.whole(), "Add the start of its URL");
    }
  }

  public boolean allows(Url url) {
    return prefixes.stream().anyMatch(url::isWithin);
  }

  /** The allowed folders, in the order of the setting. */
  public List<Path> folders() {
    return List.copyOf(folders);
  }

  /** Keeps a resolver of files from supplying any that is not allowed. */
  public EntityResolver within(EntityResolver files) {
    return FileSource.only(this::allows, files);
  }

  @Override
  public String toString() {
    return Stream.concat(folders.stream(), prefixes.stream())
        .map(Object::toString)
        .collect(joining(", "));
  }

  private Failure refusal(String location, String remedy) {
    return Failure.input(
        Locations.shown(location)
            + ": this is outside the places that workers may read ("
            + this
            + ")\n"
            + remedy
            + " to the setting sources.allow.");
  }

  /** Judges a path whose links have been followed. */
  public boolean allows(Path real) {
    return folders.stream().map(AllowList::nearestReal).anyMatch(real::startsWith);
  }

  /** The path with all links followed, as far as it exists. */
  public static Path nearestReal(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException absent) {
      Path parent = path.getParent();
      return parent == null
          ? path
          : nearestReal(parent).resolve(requireNonNull(path.getFileName())).normalize();
    }
  }
}
