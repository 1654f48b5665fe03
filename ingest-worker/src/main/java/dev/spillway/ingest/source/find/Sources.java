package dev.spillway.ingest.source.find;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.TempFolder;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.BlobSource;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.ingest.source.remote.RemoteFile;
import dev.spillway.ingest.source.remote.Servers;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Finds and opens sources by their location. All its failures are a {@link Failure}. Several
 * threads may share it.
 */
public final class Sources implements Closeable {
  /** Whose locations they are. */
  public enum Trust {
    /** The user of this process, who may read whatever the process can. */
    OWN,
    /** Whoever can write to Kafka, who is held to the allow list. */
    ALLOWED
  }

  /** Gives something, or fails to. */
  @FunctionalInterface
  public interface Step<T> {
    T run() throws IOException;
  }

  /** The middle of the warning that a folder or archive has further sources. */
  public static final String ONLY_THE_FIRST = ": this is only the first source in it, ";

  private final Trust trust;
  private final AllowList allowed;
  private final Servers servers;
  private final Listing listing;
  private final Archives archives;
  private final TempFiles tempFiles;
  private final Step<BlobStore> blobs;

  /** {@code tell} hears of each wait that a server asks for. */
  public Sources(
      Settings settings,
      Trust trust,
      TempFolder temp,
      TempFiles tempFiles,
      Step<BlobStore> blobs,
      Consumer<String> tell) {
    this.trust = trust;
    this.allowed = new AllowList(settings);
    this.servers = new Servers(settings, allowed::allows, trust == Trust.OWN, tell);
    this.listing = new Listing(servers);
    this.archives = new Archives(temp, () -> settings.get(KnownSettings.LIMITS_ARCHIVE_RATIO));
    this.tempFiles = tempFiles;
    this.blobs = blobs;
  }

  /**
   * The files of a folder or a pattern, in the order of their names; nothing if the location is
   * neither.
   */
  public Optional<List<Found>> list(String location, Consumer<String> warn) {
    return at(
        location,
        () -> {
          if (isMember(location) || location.startsWith(BlobRef.SCHEME)) {
            return Optional.empty();
          }
          return Locations.isRemote(location)
              ? listing.remote(url(location), warn)
              : Listing.local(path(location), folder -> path(folder.toString()), warn);
        });
  }

  /** The same, or else the one file that the location names, with its version. */
  public List<Found> versions(String location, Consumer<String> warn) {
    return list(location, warn)
        .orElseGet(
            () ->
                List.of(
                    new Found(
                        location,
                        Locations.shown(location),
                        at(location, () -> version(location)))));
  }

  /** Fails unless a location is one that may be read. */
  public void checkAllowed(String location) {
    if (location.startsWith(BlobRef.SCHEME)) {
      return;
    }
    if (Locations.isRemote(location)) {
      url(location);
    } else {
      path(location);
    }
  }

  /** Opens one file, or one member of an archive, for the caller to close. */
  public Source open(String location, String name) {
    return at(
        name,
        () -> {
          if (isMember(location)) {
            int cut = cutOf(location);
            return member(
                location.substring(0, cut), location.substring(cut + Locations.MEMBER.length()));
          } else if (location.startsWith(BlobRef.SCHEME)) {
            return BlobSource.of(name, location, blobs.run());
          } else if (Locations.isRemote(location)) {
            return servers.open(url(location), tempFiles);
          }
          return trust == Trust.OWN
              ? FileSource.of(name, Locations.pathOf(location), allowed::allows)
              : allowed.open(location);
        });
  }

  /**
   * Opens a source that was split when it had some fingerprint. A web server is asked for just that
   * version, since one behind a balancer may give the same file several.
   */
  public Source reopen(String location, String fingerprint) {
    String name = Locations.shown(location);
    return isMember(location) || !Url.isWeb(location)
        ? open(location, name)
        : at(name, () -> servers.known(url(location), fingerprint).open(tempFiles));
  }

  /**
   * Opens the first source in a folder, pattern or archive, or else the file, for the caller to
   * close.
   */
  public Source openFirst(String location, Consumer<String> warn) {
    String name = Locations.shown(location);
    List<Found> files = list(location, warn).orElse(List.of(new Found(location, name, "")));
    if (files.isEmpty()) {
      throw Failure.input(name + ": there is no source in it");
    }
    List<Source> first = unpacked(open(files.get(0).location(), files.get(0).name()), warn);
    first.stream().skip(1).forEach(Source::close);
    if (files.size() > 1 || first.size() > 1) {
      warn.accept(name + ONLY_THE_FIRST + first.get(0).name());
    }
    return first.get(0);
  }

  /** Whether its content shows a source to be an archive, and one that is not inside another. */
  public static boolean isArchive(Source source) {
    return !isMember(source.location()) && Unpacker.isArchive(source);
  }

  /** Returns a source as it is or, if it is an archive, closes it and opens the XML in it. */
  public List<Source> unpacked(Source source, Consumer<String> warn) {
    if (!isArchive(source)) {
      return List.of(source);
    }
    try (source) {
      List<String> others = new ArrayList<>();
      List<Source> members = at(source.name(), () -> archives.members(source, others::add));
      Listing.tellOfOthers(source.name(), others, warn);
      return members;
    }
  }

  /**
   * The locations of the jobs for a file. Only one that is named like an archive is opened for
   * that.
   */
  public List<String> jobsOf(Found file, Consumer<String> warn) {
    if (!FileNames.isArchive(Locations.shown(file.location())) || isMember(file.location())) {
      return List.of(file.location());
    }
    try {
      List<Source> members = unpacked(open(file.location(), file.name()), warn);
      members.forEach(Source::close);
      return members.stream().map(Source::location).toList();
    } catch (Failure itsJobSaysWhy) {
      return List.of(file.location());
    }
  }

  /** Deletes the unpacked archives that nobody has needed for a time. */
  public void tidy() {
    archives.tidy();
  }

  @Override
  public void close() throws IOException {
    servers.close();
  }

  /**
   * An archive that had to be copied is not copied again for each member, if its version is known.
   */
  private Source member(String archive, String path) throws IOException {
    Step<Source> opening = () -> open(archive, Locations.shown(archive));
    if (archive.startsWith(BlobRef.SCHEME)) {
      return member(archive, Optional.of(""), opening, path);
    } else if (!Locations.isRemote(archive)) {
      return member(archive, Optional.empty(), opening, path);
    }
    Url url = url(archive);
    try (RemoteFile file = archives.holds(archive) ? servers.stat(url) : servers.fetch(url)) {
      return member(archive, file.version(), () -> file.open(tempFiles), path);
    }
  }

  private Source member(String archive, Optional<String> version, Step<Source> opening, String path)
      throws IOException {
    if (version.isPresent()) {
      return archives.member(archive, version.get(), opening, path);
    }
    try (Source opened = opening.run()) {
      return archives.member(opened.location(), opened.fingerprint(), () -> opened, path);
    }
  }

  private String version(String location) throws IOException {
    Optional<String> stated =
        isMember(location) || location.startsWith(BlobRef.SCHEME)
            ? Optional.empty()
            : Locations.isRemote(location)
                ? servers.stat(url(location)).version()
                : LocalFiles.version(path(location));
    if (stated.isPresent()) {
      return stated.get();
    }
    try (Source source = open(location, Locations.shown(location))) {
      return source.fingerprint();
    }
  }

  private Url url(String location) {
    Url url = Url.parse(location);
    if (trust == Trust.ALLOWED) {
      Locations.withoutSecret(location);
      allowed.require(url);
    }
    return url;
  }

  private Path path(String location) {
    return trust == Trust.OWN ? Locations.pathOf(location) : allowed.require(location);
  }

  private static boolean isMember(String location) {
    return cutOf(location) >= 0;
  }

  /** Where an archive's location ends, or -1. A folder of this machine may end in "!" too. */
  private static int cutOf(String location) {
    int cut = location.indexOf(Locations.MEMBER);
    while (cut >= 0
        && !Locations.isRemote(location)
        && Files.isDirectory(Locations.pathOf(location.substring(0, cut + 1)))) {
      cut = location.indexOf(Locations.MEMBER, cut + 1);
    }
    return cut;
  }

  private static <T> T at(String location, Step<T> step) {
    try {
      return step.run();
    } catch (IOException | UncheckedIOException e) {
      throw Failure.input(Locations.shown(location) + ": " + Failure.reason(e));
    } catch (RuntimeException e) {
      // A schedule would take any other exception for an outage, and never end its run.
      throw Failure.of(Locations.shown(location), e);
    }
  }
}
