package dev.spillway.engine.schedule;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.LocalFiles;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a schedule's files, under the allow list. A {@link Failure} is that of the run. */
record ScheduleFiles(Sources sources) {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleFiles.class);

  /** A schedule's source as other processes find it. */
  static String lasting(String given, Home home) throws IOException {
    if (given.isBlank()
        || given.equals(Locations.STANDARD_INPUT)
        || given.startsWith(BlobRef.SCHEME)) {
      throw Failure.usage("a schedule's source is a path or a URL");
    }
    String source =
        Locations.isUrl(given)
            ? Locations.withoutSecret(given)
            : FileSource.absolute(Locations.pathOf(given)).toString();
    if (source.matches(
        Pattern.quote(home.inbox().toString()) + "(/[^/]*[*?\\[{].*|/[^/]*\\.[^/]*|/?)")) {
      throw Failure.usage(
          "up takes the files in "
              + home.inbox()
              + " itself, and moves them\nGive the schedule a folder inside it, or any other in sources.allow.");
    }
    return source;
  }

  /** The files of a schedule's source, in the order of their names. */
  List<Found> list(String source) {
    return sources.versions(source, LOG::debug).stream()
        .map(file -> shown(file.location(), file))
        .toList();
  }

  /** Those of some files that are known to be open for writing. */
  Set<Found> beingWritten(List<Found> files) {
    Map<Path, Found> local =
        files.stream()
            .filter(file -> !Locations.isRemote(file.location()))
            .collect(Collectors.toMap(file -> Locations.pathOf(file.location()), file -> file));
    return LocalFiles.beingWritten(local.keySet()).stream()
        .map(local::get)
        .collect(Collectors.toSet());
  }

  /** What has a job of its own in a file: the file, or each member of an archive. */
  List<Found> partsOf(Found file) {
    return sources.jobsOf(file, LOG::debug).stream()
        .map(location -> shown(location, file))
        .toList();
  }

  private static Found shown(String location, Found file) {
    return new Found(location, Locations.shown(location), file.version());
  }
}
