package dev.spillway.indexer.job;

import dev.spillway.common.message.Reject;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.result.ResultIterable;
import org.jspecify.annotations.Nullable;

/** Reads the rejects of jobs, in document order. */
public final class Rejects {
  /** Is shown rejects. */
  @FunctionalInterface
  public interface Visitor {
    void visit(Reject reject) throws IOException;
  }

  /**
   * The rejects whose messages differ only in their values and numbers.
   *
   * @param text their first line, with an ellipsis for those unless all are the same
   */
  public record Cause(String id, String text, long count) {}

  private static final String PROBLEM = "split_part(message, E'\\n', 1)";
  private static final String CAUSE =
      "regexp_replace(" + PROBLEM + ", '\"[^\"]*\"|\\m[0-9]+\\M', '…', 'g')";
  private static final String WITH_XML = "coalesce(xml, ''), coalesce(context, '')";
  private static final int MOST_CAUSES = 50;

  private final Jdbi jdbi;

  public Rejects(Database database) {
    this.jdbi = database.jdbi();
  }

  public static Map<String, @Nullable Object> toJson(
      String source, Reject reject, @Nullable String xml) {
    return Json.object(
        "source",
        source,
        "line",
        reject.line(),
        "column",
        reject.column(),
        "message",
        reject.message(),
        "xml",
        xml);
  }

  /** The first few, without their XML. */
  public List<Reject> first(String job, int most) {
    return jdbi.withHandle(
        handle -> select(handle, "''::bytea, ''::bytea", job, "", " limit " + most).list());
  }

  /** Streams all. */
  public void forEach(String job, Visitor visitor) throws IOException {
    jdbi.useTransaction(
        handle -> {
          for (Reject reject : select(handle, WITH_XML, job, "", "")) {
            visitor.visit(reject);
          }
        });
  }

  /** The commonest causes, in that order. */
  public List<Cause> causes(String job) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    """
        select md5(cause), case when min(problem) = max(problem) then min(problem) else cause end, count(*)
        from (select job_offset, %s as problem, %s as cause from spillway.reject where job_id = ?) r
        group by cause order by 3 desc, min(job_offset) limit ?
        """
                        .formatted(PROBLEM, CAUSE),
                    job,
                    MOST_CAUSES)
                .map(
                    (row, context) -> new Cause(row.getString(1), row.getString(2), row.getLong(3)))
                .list());
  }

  /**
   * Gives what {@code shown} makes of each reject on a page. Their XML may be large, and so is not
   * held.
   *
   * @param cause the id of one, or the empty string for all
   */
  public <T> Page<T> page(String job, String cause, Page.Wanted wanted, Function<Reject, T> shown) {
    return jdbi.inTransaction(
        handle ->
            wanted.of(
                select(handle, WITH_XML, job, cause, wanted.sql()).map(shown).list(),
                handle
                    .select("select count(*)" + from(), job, cause, cause)
                    .mapTo(Long.class)
                    .one()));
  }

  private static String from() {
    return " from spillway.reject where job_id = ? and (? = '' or md5(" + CAUSE + ") = ?)";
  }

  private static ResultIterable<Reject> select(
      Handle handle, String xmlAndContext, String job, String cause, String limit) {
    return handle
        .select(
            "select job_offset, line, col, message, excerpt, "
                + xmlAndContext
                + from()
                + " order by job_offset"
                + limit,
            job,
            cause,
            cause)
        .setFetchSize(20)
        .map(
            (row, context) ->
                new Reject(
                    0,
                    row.getLong(1),
                    row.getLong(2),
                    row.getLong(3),
                    row.getString(4),
                    row.getString(5),
                    Bytes.of(row.getBytes(6)),
                    Bytes.of(row.getBytes(7))));
  }
}
