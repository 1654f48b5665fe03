package dev.spillway.indexer.history;

import dev.spillway.indexer.database.Ids;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * Notes the later jobs that have reached a node before an earlier one. The earlier job's values
 * were then never stored, so undoing the later job cannot bring them back.
 */
public final class Overtakings {
  /** Starts the name of a row in the later job's tally. The earlier job's id follows. */
  public static final String TALLY = "overtook:";

  private record Pair(long later, String earlier) {}

  private final Set<Pair> noted = new HashSet<>();

  /** Takes the later job's place in the order, and the earlier one's id. */
  public void note(long later, String earlier) {
    noted.add(new Pair(later, earlier));
  }

  public void store(Handle handle) {
    if (!noted.isEmpty()) {
      handle.execute(
          """
          insert into spillway.job_tally
          select id, u.name, 1 from unnest(?, ?::text[]) u (job_order, name) join spillway.job using (job_order)
          where not exists (select from spillway.job_tally t where t.job_id = job.id and t.name = u.name)
          """,
          new Ids(noted.stream().map(Pair::later).toList()),
          noted.stream().map(pair -> TALLY + pair.earlier()).toArray(String[]::new));
    }
  }

  /** The jobs that one has overtaken, and that have not been undone. */
  public static List<String> by(Handle handle, String job) {
    return handle
        .select(
            "select distinct id from spillway.job_tally join spillway.job on id = substr(name, ?) where job_id = ? and starts_with(name, ?) and undone_by is null order by 1",
            TALLY.length() + 1,
            job,
            TALLY)
        .mapTo(String.class)
        .list();
  }
}
