package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.source.Copy;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.xml.option.TempFiles;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The sources that a user names on the command line. */
public final class NamedSources {
  /** The location of what has come through standard input. */
  static final String STREAM = "standard input";

  private final Invocation invocation;
  private final Sources sources;
  private final TempFiles tempFiles;

  NamedSources(Invocation invocation, Sources sources, TempFiles tempFiles) {
    this.invocation = invocation;
    this.sources = sources;
    this.tempFiles = tempFiles;
  }

  /**
   * The files that some words stand for, in order. It fails on a folder or pattern with none, and
   * on a path with no file.
   */
  public List<Found> find(List<String> named) {
    if (Collections.frequency(named, Locations.STANDARD_INPUT) > 1) {
      throw Failure.usage("standard input can be read only once");
    }
    return named.stream().flatMap(location -> find(location).stream()).toList();
  }

  /** Opens what {@link #find} gave, or each member if it is an archive, for the caller to close. */
  public List<Source> open(Found file, Terminal warned) throws IOException {
    Source source =
        file.location().equals(STREAM)
            ? Copy.of(STREAM, STREAM, tempFiles, invocation.input())
            : sources.open(file.location(), file.name());
    return sources.unpacked(source, warned::warn);
  }

  /** Opens the first source that a word stands for, until the invocation ends. */
  public Source openFirst(String named) throws IOException {
    return invocation.own(
        named.equals(Locations.STANDARD_INPUT)
            ? firstOfStream()
            : sources.openFirst(named, invocation.terminal()::warn));
  }

  private Source firstOfStream() throws IOException {
    List<Source> all = open(new Found(STREAM, STREAM, ""), invocation.terminal());
    all.stream().skip(1).forEach(Source::close);
    if (all.size() > 1) {
      invocation
          .terminal()
          .warn(STREAM + ": this is only the first source in it, " + all.get(0).name());
    }
    return all.get(0);
  }

  private List<Found> find(String location) {
    if (location.equals(Locations.STANDARD_INPUT)) {
      return List.of(new Found(STREAM, STREAM, ""));
    }
    Optional<List<Found>> listed = sources.list(location, invocation.terminal()::warn);
    if (listed.isPresent() && listed.get().isEmpty()) {
      throw Failure.input(Locations.shown(location) + ": there is no source in it");
    } else if (listed.isPresent() || Locations.isRemote(location)) {
      return listed.orElse(List.of(new Found(location, Locations.shown(location), "")));
    }
    try (Source file = sources.open(location, location)) {
      return List.of(new Found(file.location(), location, ""));
    }
  }
}
