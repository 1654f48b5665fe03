package dev.spillway.cli;

import dev.spillway.indexer.database.Database;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random sequences of loads, deletes, syncs, replays, edits, moves, copies, widenings, exports, dry
 * runs, undos, backups and the user's own SQL leave the nodes that running them one by one would,
 * though the messages of jobs arrive in any order, and whether or not they skip what is unchanged.
 * {@code -Dmodel.sequences} says how many, and {@code -Dmodel.seed} with which to begin.
 */
class ModelTest {
  private static final int STEPS = 10;
  private static final String WIPE =
      """
      do $$ declare name text; begin
        delete from spillway.category;
        perform spillway.gather_llattrdata(0);
        for name in select tablename from pg_tables where schemaname = 'category' loop
          execute format('drop table category.%I cascade', name);
        end loop;
        foreach name in array array['job', 'epoch', 'mark', 'child_count', 'tombstone', 'sync', 'id_range', 'field_set', 'mention', 'touch', 'history'] loop
          execute 'delete from spillway.' || name;
        end loop;
        delete from spillway.node where id <> 2000;
      end $$""";

  @Test
  @Timeout(value = 3, unit = TimeUnit.HOURS)
  void anySequenceEndsAsIfItsJobsHadRunOneByOne(@TempDir Path folder) {
    User user = User.withServices(folder);
    user.ok(
        "sql",
        "alter database "
            + user.environment.get("SPILLWAY_TOPICS_PREFIX")
            + " set synchronous_commit = off");
    try (Database database = user.database()) {
      Runnable wipe = () -> database.write(handle -> handle.execute(WIPE));
      long first = Long.getLong("model.seed", 1);
      for (long seed = first; seed < first + Long.getLong("model.sequences", 20); seed++) {
        wipe.run();
        ModelStory story = new ModelStory(user, database, wipe, seed);
        try {
          story.tell(STEPS);
        } catch (Exception | AssertionError e) {
          throw new AssertionError(
              "with the seed " + seed + ", after:\n" + String.join("\n", story.told) + "\n" + e, e);
        }
      }
    }
  }
}
