package dev.spillway.console.schedule;

import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.schedule.Schedule;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a run needs of the sources and of Kafka. A {@link Failure} of the input is that of the run,
 * or of one file.
 */
public interface Feeds {
  /**
   * A file.
   *
   * @param name its location as it may be shown
   * @param version changes when the file does
   * @param mayGrow whether it can be seen before it is complete
   */
  record File(String location, String name, String version, boolean mayGrow) {}

  /** The files of a schedule's source, in the order of their names. */
  List<File> list(String source);

  /** Those of some files that are known to be open for writing. */
  Set<File> beingWritten(List<File> files);

  /** What has a job of its own in a file: the file, or each member of an archive. */
  List<File> partsOf(File file);

  /**
   * Takes a place in the order for a file's job, which is not started yet.
   *
   * @param syncSince if it is to delete what is not mentioned, the earliest job whose mentions
   *     count too, or the empty string
   */
  Ticket claim(Schedule schedule, File file, Optional<String> syncSince);

  /** Has the workers start such a job. */
  void start(Ticket job);
}
