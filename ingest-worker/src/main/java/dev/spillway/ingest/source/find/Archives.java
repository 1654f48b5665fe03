package dev.spillway.ingest.source.find;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.file.TempFolder;
import dev.spillway.ingest.source.Attachments;
import dev.spillway.ingest.source.Copy;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The archives that this process has unpacked. One stays while any of its members is open, and a
 * little longer, since the next job is likely for the next member. Several threads may share it.
 */
final class Archives {
  private static final Duration KEPT = Duration.ofSeconds(20);

  private final class Unpacked {
    final String fingerprint;
    @Nullable Path folder;
    Set<String> paths = Set.of();
    int users;
    long idleSince;

    Unpacked(String fingerprint) {
      this.fingerprint = fingerprint;
    }

    /** Returns the folder of the members. */
    synchronized Path unpack(Sources.Step<Source> opening) throws IOException {
      if (folder == null) {
        Path fresh = Files.createTempDirectory(temp.path(), "archive");
        try (Source archive = opening.run()) {
          paths = new TreeSet<>(Unpacker.unpack(archive, fresh, ratio.getAsInt()));
        } catch (IOException | RuntimeException e) {
          PrivateFiles.deleteIfPossible(fresh);
          throw e;
        }
        folder = fresh;
      }
      return folder.resolve("members");
    }

    Source open(String name, String location, Path root, String path) throws IOException {
      if (!paths.contains(path)) {
        throw new IOException("the archive has no such member");
      }
      Path file = root.resolve(path);
      EntityResolver all = new FolderResolver(root);
      // A reference from the document itself starts at its own folder in the archive.
      EntityResolver neighbours =
          (publicId, systemId, base) ->
              all.resolve(publicId, systemId, base == null ? file.toUri() : base);
      Source member =
          new Copy(
              name + Locations.MEMBER + path,
              location + Locations.MEMBER + path,
              file,
              fingerprint,
              neighbours,
              Attachments.from(file.resolveSibling("."), inside(root.toRealPath())),
              () -> release(this));
      synchronized (Archives.this) {
        users++;
      }
      return member;
    }
  }

  private final TempFolder temp;
  private final IntSupplier ratio;
  private final Map<String, Unpacked> unpacked = new HashMap<>();

  Archives(TempFolder temp, IntSupplier ratio) {
    this.temp = temp;
    this.ratio = ratio;
  }

  /** Opens the members that are sources, in the order of their names, and tells of the others. */
  List<Source> members(Source archive, Consumer<String> passedOver) throws IOException {
    Unpacked held = hold(archive.location(), archive.fingerprint());
    try {
      Path root = held.unpack(() -> archive);
      List<Source> members = new ArrayList<>();
      for (String path :
          held.paths.stream().filter(each -> !FileNames.isHiddenOrTemporary(each)).toList()) {
        if (FileNames.isSource(path, root.resolve(path))) {
          members.add(held.open(archive.name(), archive.location(), root, path));
        } else {
          passedOver.accept(path);
        }
      }
      if (members.isEmpty()) {
        throw new IOException("the archive holds no XML");
      }
      return members;
    } finally {
      release(held);
    }
  }

  /** Opens a member. The archive is opened only if that version of it is not unpacked yet. */
  Source member(String location, String version, Sources.Step<Source> opening, String path)
      throws IOException {
    Unpacked held = hold(location, version);
    try {
      return held.open(Locations.shown(location), location, held.unpack(opening), path);
    } finally {
      release(held);
    }
  }

  /** Whether some version of an archive is unpacked. */
  synchronized boolean holds(String location) {
    return unpacked.keySet().stream().anyMatch(key -> key.startsWith(location + "\n"));
  }

  /** Deletes what has not been used for a time. */
  void tidy() {
    deleteIdle(KEPT);
  }

  private static Predicate<Path> inside(Path root) {
    return real -> real.startsWith(root);
  }

  private synchronized Unpacked hold(String location, String fingerprint) {
    String key = location + "\n" + fingerprint;
    if (!unpacked.containsKey(key)) {
      deleteIdle(Duration.ZERO);
    }
    Unpacked held = unpacked.computeIfAbsent(key, unused -> new Unpacked(fingerprint));
    held.users++;
    return held;
  }

  private synchronized void release(Unpacked held) {
    held.users--;
    held.idleSince = System.nanoTime();
  }

  private synchronized void deleteIdle(Duration longerThan) {
    for (Iterator<Unpacked> all = unpacked.values().iterator(); all.hasNext(); ) {
      Unpacked each = all.next();
      if (each.users == 0 && System.nanoTime() - each.idleSince >= longerThan.toNanos()) {
        all.remove();
        Optional.ofNullable(each.folder).ifPresent(PrivateFiles::deleteIfPossible);
      }
    }
  }
}
