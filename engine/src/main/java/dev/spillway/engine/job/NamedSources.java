package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.ingest.source.Copy;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The sources that a user names: paths, folders, patterns, URLs and standard input. */
public final class NamedSources {
  /** The location of what has come through standard input. */
  static final String STREAM = "standard input";

  private final EngineContext context;
  private final Sources.Trust trust;

  public NamedSources(EngineContext context, Sources.Trust trust) {
    this.context = context;
    this.trust = trust;
  }

  /**
   * The files that some words stand for, in order. It fails on a folder or pattern with none, and
   * on a path with no file.
   */
  public List<Found> find(List<String> named, Consumer<String> warn) {
    if (named.stream().filter(this::isStream).count() > 1) {
      throw Failure.usage("standard input can be read only once");
    }
    return named.stream().flatMap(location -> findOne(location, warn).stream()).toList();
  }

  /** Opens what {@link #find} gave, or each member if it is an archive, for the caller to close. */
  public List<Source> open(Found file, Consumer<String> warn) throws IOException {
    Source source =
        file.location().equals(STREAM)
            ? Copy.of(STREAM, STREAM, context.stores()::createTempFile, context.input())
            : sources().open(file.location(), file.name());
    return sources().unpacked(source, warn);
  }

  /** Opens the first source that a word stands for, for the caller to close. */
  public Source openFirst(String named, Consumer<String> warn) throws IOException {
    if (!isStream(named)) {
      return sources().openFirst(named, warn);
    }
    List<Source> all = open(new Found(STREAM, STREAM, ""), warn);
    all.stream().skip(1).forEach(Source::close);
    if (all.size() > 1) {
      warn.accept(STREAM + Sources.ONLY_THE_FIRST + all.get(0).name());
    }
    return all.get(0);
  }

  /** Whether a word, whose first source is open, is neither a folder, a pattern nor an archive. */
  boolean isOneFile(String named, Source first) {
    return named.contains(Locations.MEMBER)
        || (!first.location().contains(Locations.MEMBER)
            && (isStream(named) || sources().list(named, warning -> {}).isEmpty()));
  }

  /**
   * Shows the other sources that a word stands for, beside one that is open. Those that cannot be
   * read are passed over.
   */
  void forEachOther(String named, Source first, Consumer<Source> visitor) {
    List<Found> files = isStream(named) ? List.of() : findOne(named, warning -> {});
    for (Found file :
        files.stream()
            .filter(file -> files.size() > 1 || first.location().contains(Locations.MEMBER))
            .filter(file -> !file.location().equals(first.location()))
            .toList()) {
      List<Source> members = new ArrayList<>();
      try {
        members.addAll(open(file, warning -> {}));
        members.stream()
            .filter(member -> !member.location().equals(first.location()))
            .forEach(member -> show(member, visitor));
      } catch (IOException | Failure itsLoadSaysWhy) { // It has no say.
      } finally {
        members.forEach(Source::close);
      }
    }
  }

  private static void show(Source source, Consumer<Source> visitor) {
    try {
      visitor.accept(source);
    } catch (Failure itsLoadSaysWhy) { // The next member of its archive still has a say.
    }
  }

  /**
   * What a worker lists takes its places in the order only then, so all but a last URL is listed
   * here if it can be. A stream waits in the blob store.
   */
  List<String> locateForWorkers(List<String> named, Consumer<String> warn) throws IOException {
    List<String> locations = new ArrayList<>();
    for (int i = 0; i < named.size(); i++) {
      String source = named.get(i);
      if (isStream(source)) {
        // Nothing refers to the blob until its job is submitted, so that must follow at once.
        context.kafka();
        locations.add(context.stores().blobs().put(context.input()).toUrl());
      } else if (Locations.isRemote(Locations.withoutSecret(source)) && i == named.size() - 1) {
        locations.add(source);
      } else {
        locations.addAll(listForWorkers(source, warn));
      }
    }
    return locations;
  }

  private List<String> listForWorkers(String source, Consumer<String> warn) throws IOException {
    try {
      return findOne(source, warn).stream()
          .flatMap(file -> sources().jobsOf(file, warn).stream())
          .toList();
    } catch (Failure e) {
      if (e.blame() != Failure.Blame.INPUT) {
        throw e;
      }
      warn.accept(e.getMessage().replaceFirst(": ", ": warning: on this machine, "));
      return List.of(
          Locations.isRemote(source)
              ? source
              : FileSource.absolute(Locations.pathOf(source)).toString());
    }
  }

  private List<Found> findOne(String location, Consumer<String> warn) {
    if (isStream(location)) {
      return List.of(new Found(STREAM, STREAM, ""));
    }
    Optional<List<Found>> listed = sources().list(location, warn);
    if (listed.isPresent() && listed.get().isEmpty()) {
      throw Failure.input(Locations.shown(location) + ": there is no source in it");
    } else if (listed.isPresent() || Locations.isRemote(location)) {
      return listed.orElse(List.of(new Found(location, Locations.shown(location), "")));
    }
    try (Source file = sources().open(location, location)) {
      return List.of(new Found(file.location(), location, ""));
    }
  }

  private boolean isStream(String named) {
    return trust == Sources.Trust.OWN && named.equals(Locations.STANDARD_INPUT);
  }

  private Sources sources() {
    return context.stores().sources(trust);
  }
}
