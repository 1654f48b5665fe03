package dev.spillway.indexer.schedule;

import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.util.Optional;
import org.jdbi.v3.core.Jdbi;

/** The jobs and runs that have ended in the last day, and that the webhook has not heard of. */
public final class Endings {
  private static final String JOB =
      """
      update spillway.job set told = true
      where id = (select id from spillway.job where finished > now() - interval '1 day' and not told and not pruned
                  order by finished limit 1 for no key update skip locked)
      returning json_build_object('event', 'job', 'job', id, 'source', source, 'state', state, 'finished', spillway.as_text(finished),
        'records', records, 'created', created, 'updated', updated, 'unchanged', unchanged, 'superseded', superseded,
        'deleted', deleted, 'rejected', rejected, 'error', error, 'undo_of', undo_of)::text
      """;
  private static final String RUN =
      """
      update spillway.schedule_run set told = true
      where id = (select id from spillway.schedule_run where finished > now() - interval '1 day' and not told
                  order by finished limit 1 for no key update skip locked)
      returning json_build_object('event', 'run', 'run', id, 'schedule', schedule, 'state', state, 'finished', spillway.as_text(finished),
        'jobs', jobs, 'rejected', rejected, 'error', error)::text
      """;

  /** Tells someone of an ending, which is a JSON object. */
  @FunctionalInterface
  public interface Listener {
    void hear(String json) throws IOException;
  }

  private final Jdbi jdbi;

  public Endings(Database database) {
    this.jdbi = database.jdbi();
  }

  /**
   * Passes on the oldest, and says whether there was one. It is passed on again unless the listener
   * returns.
   */
  public boolean tellNext(Listener listener) throws IOException {
    return jdbi.inTransaction(
        handle -> {
          Optional<String> json =
              handle
                  .select(JOB)
                  .mapTo(String.class)
                  .findOne()
                  .or(() -> handle.select(RUN).mapTo(String.class).findOne());
          if (json.isPresent()) {
            listener.hear(json.get());
          }
          return json.isPresent();
        });
  }
}
