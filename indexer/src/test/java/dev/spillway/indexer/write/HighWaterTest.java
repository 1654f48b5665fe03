package dev.spillway.indexer.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Warnings;
import dev.spillway.indexer.node.Browse;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.tree.Node;
import dev.spillway.testing.Tenant;
import dev.spillway.testing.TestServices;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What the indexer makes of batches that come twice, late, or after a gap. */
class HighWaterTest {
  private static final RecordKind ITEM =
      new RecordKind(
          "item",
          "item",
          RecordKind.Action.UPSERT,
          Set.of(RecordKind.NodeProperty.KEY),
          List.of(Attribute.scalar("v", AttributeType.TEXT, false)));
  private static final RecordKind GONE =
      new RecordKind(
          "item", "item", RecordKind.Action.DELETE, Set.of(RecordKind.NodeProperty.KEY), List.of());

  private final Tenant tenant = TestServices.newDatabase();
  private final Database database;
  private final MessageStore store;

  HighWaterTest() {
    this.database = Database.open(tenant.url(), tenant.password(), 4, Database.Client.COMMAND);
    this.store = new MessageStore(database, Metrics.NONE);
  }

  @AfterEach
  void closeDatabase() {
    database.close();
  }

  private static JobRef job(long offset) {
    return new JobRef(
        new Ticket("topic", offset, Instant.EPOCH, 0),
        1,
        "in.xml",
        "folder",
        "",
        1,
        JobRules.plain(0));
  }

  /** Each record's key is its number, and its value the job's offset. */
  private static Batch batch(JobRef job, RecordKind kind, long after, long upTo, boolean closing) {
    WireWriter rows = new WireWriter(64);
    for (long number = after + 1; number <= upTo; number++) {
      Row.write(rows, number, number, number, 1, body("" + number, job));
    }
    return new Batch(
        job,
        0,
        0,
        after,
        upTo,
        List.of(new PackedRecArray(kind, rows.array(), 0, rows.size())),
        List.of(),
        closing ? Findings.NONE : null);
  }

  /** A job's first batch, of one record. */
  private static Batch only(String key, JobRef job, RecordKind kind) {
    WireWriter rows = new WireWriter(64);
    Row.write(rows, 1, 1, 1, 1, body(key, job));
    return new Batch(
        job,
        0,
        0,
        0,
        1,
        List.of(new PackedRecArray(kind, rows.array(), 0, rows.size())),
        List.of(),
        null);
  }

  private static WireWriter body(String key, JobRef job) {
    return new WireWriter(16).text(key).absent().absent().absent().text("" + job.ticket().offset());
  }

  private List<String> counts() {
    return tenant.rows(
        "select state, records, created, superseded from spillway.job order by job_order");
  }

  @Test
  void repeatsAreDroppedOverlapsAreTrimmedAndGapsAreNotJumped() throws MessageStore.Outage {
    JobRef job = job(0);
    store.store(
        List.of(
            new JobStarted(job, "", false, 0, List.of(ITEM), Bytes.EMPTY),
            new JobPlanned(job, 1, Findings.NONE),
            batch(job, ITEM, 0, 3, false),
            batch(job, ITEM, 0, 3, false)));
    store.store(List.of(batch(job, ITEM, 5, 8, true)));
    assertThat(counts()).containsExactly("[\"running\",3,3,0]");

    store.store(
        List.of(
            batch(job, ITEM, 0, 5, false),
            batch(job, ITEM, 5, 8, true),
            batch(job, ITEM, 5, 8, true)));
    store.store(List.of(batch(job, ITEM, 0, 8, true)));
    assertThat(counts()).containsExactly("[\"done\",8,8,0]");
    assertThat(
            tenant.rows(
                "select (select count(*) from category.item), (select count(*) from spillway.mark)"))
        .containsExactly("[8,0]");
  }

  @Test
  void anEarlierJobThatArrivesLateOverwritesAndRevivesNothing() throws MessageStore.Outage {
    store.store(List.of(batch(job(2), GONE, 0, 1, false), batch(job(2), ITEM, 1, 2, false)));
    store.store(List.of(batch(job(1), ITEM, 0, 3, false)));
    assertThat(
            tenant.rows(
                "select key, v from spillway.node join category.item on node_id = id order by key"))
        .containsExactly("[\"2\",\"2\"]", "[\"3\",\"1\"]");
    assertThat(counts()).first().isEqualTo("[\"running\",3,1,2]");
  }

  @Test
  void aJobThatHasOnlyCreatedNodesStillMeetsThoseOfOthersAndTheirTombstones()
      throws MessageStore.Outage {
    store.store(List.of(only("3", job(0), ITEM), only("4", job(8), ITEM), only("5", job(9), GONE)));
    store.store(List.of(batch(job(1), ITEM, 0, 2, false)));
    store.store(List.of(batch(job(1), ITEM, 2, 6, false)));

    assertThat(
            tenant.rows(
                "select string_agg(key || '=' || v, ' ' order by key) from spillway.node join category.item on node_id = id"))
        .containsExactly("[\"1=1 2=1 3=1 4=8 6=1\"]");
    assertThat(counts().get(1)).isEqualTo("[\"running\",6,3,2]");
  }

  @Test
  void aJobWhoseRecordsDoNotAddUpIsNotDone() throws MessageStore.Outage {
    JobRef job = job(0);
    store.store(
        List.of(
            new JobStarted(job, "", false, 0, List.of(ITEM), Bytes.EMPTY),
            batch(job, ITEM, 0, 3, true),
            new JobPlanned(job, 1, new Findings(null, Map.of(Findings.NUMBERED, 4L)))));

    assertThat(counts()).containsExactly("[\"failed\",3,3,0]");
  }

  @Test
  void ofSmallJobsThatArriveTogetherOneThatCannotBeStoredFailsAlone() throws MessageStore.Outage {
    RecordKind clashing =
        new RecordKind(
            "item",
            "item",
            RecordKind.Action.UPSERT,
            ITEM.sets(),
            List.of(Attribute.scalar("v", AttributeType.FILE, false)));
    for (List<RecordKind> kinds :
        List.of(List.of(ITEM), List.of(ITEM, ITEM), List.of(ITEM, clashing, ITEM))) {
      List<JobMessage> messages = new ArrayList<>();
      int first = counts().size();
      for (int i = 0; i < kinds.size(); i++) {
        JobRef job = job(first + i);
        messages.add(new JobStarted(job, "", false, 0, List.of(kinds.get(i)), Bytes.EMPTY));
        messages.add(batch(job, kinds.get(i), 0, 2, true));
        messages.add(new JobPlanned(job, 1, Findings.NONE));
      }
      store.store(messages);
      store.store(messages);
    }

    assertThat(
            tenant.rows(
                "select string_agg(state || ' ' || records, ', ' order by job_order) from spillway.job"))
        .containsExactly("[\"done 2, done 2, done 2, done 2, failed 0, done 2\"]");
    assertThat(tenant.rows("select v from category.item")).containsExactly("[\"5\"]", "[\"5\"]");
  }

  @Test
  void aSyncKeepsANodeThatAnEarlierFileMentionsWhileItIsEdited() throws MessageStore.Outage {
    JobRef last =
        new JobRef(
            new Ticket("topic", 2, Instant.now().plusSeconds(60), 0),
            1,
            "in.xml",
            "folder",
            "",
            1,
            new JobRules(0, 100, job(1).id(), ""));
    store.store(List.of(batch(job(0), ITEM, 0, 3, true)));
    Nodes nodes = new Nodes(database);
    nodes.updateCategory(nodes.find("item", "1").orElseThrow(), "item", Map.of("v", "by hand"));
    store.store(List.of(batch(job(1), ITEM, 0, 2, true)));
    store.store(
        List.of(
            new JobStarted(last, "", false, 0, List.of(ITEM), Bytes.EMPTY),
            new JobPlanned(last, 0, Findings.NONE)));

    assertThat(
            tenant.rows(
                "select key, v from spillway.node join category.item on id = node_id order by 1"))
        .containsExactly("[\"1\",\"by hand\"]", "[\"2\",\"1\"]");
  }

  @Test
  void aJobThatHasOnlyCreatedNodesStillReachesThoseThatALaterSyncHasMentioned()
      throws MessageStore.Outage {
    RecordKind other =
        new RecordKind("other", "item", RecordKind.Action.UPSERT, ITEM.sets(), ITEM.attributes());
    JobRef sync =
        new JobRef(job(2).ticket(), 1, "in.xml", "folder", "", 1, new JobRules(0, 100, "", ""));
    store.store(List.of(batch(job(1), other, 0, 1, false)));
    store.store(
        List.of(
            new JobStarted(sync, "", false, 0, List.of(ITEM), Bytes.EMPTY),
            batch(sync, ITEM, 0, 2, true),
            new JobPlanned(sync, 1, Findings.NONE)));
    store.store(List.of(batch(job(1), other, 1, 3, false)));

    assertThat(
            tenant.rows(
                "select key from spillway.node join category.other on id = node_id order by 1"))
        .containsExactly("[\"1\"]", "[\"2\"]");
  }

  @Test
  void anEditOutranksTheJobsSubmittedBeforeItAndNeitherIsLostUnseen() throws MessageStore.Outage {
    store.store(
        List.of(
            new JobStarted(job(0), "", false, 0, List.of(ITEM), Bytes.EMPTY),
            batch(job(0), ITEM, 0, 3, false)));
    Nodes nodes = new Nodes(database);
    nodes.updateCategory(nodes.find("item", "1").orElseThrow(), "item", Map.of("v", "by hand"));
    nodes.delete(nodes.find("item", "2").orElseThrow(), false);

    store.store(List.of(batch(job(1), ITEM, 0, 3, false)));

    assertThat(
            tenant.rows(
                "select key, v from spillway.node join category.item on id = node_id order by 1"))
        .containsExactly("[\"1\",\"by hand\"]", "[\"3\",\"1\"]");
    assertThat(new Jobs(database).findings(job(1).id()).counts(Findings.WARNING))
        .containsEntry(Warnings.EDIT_KEPT, 2L);

    JobRef later =
        new JobRef(
            new Ticket("topic", 2, Instant.now().plusSeconds(1), 0),
            1,
            "in.xml",
            "folder",
            "",
            1,
            JobRules.plain(0));
    store.store(List.of(batch(later, ITEM, 0, 3, false)));

    assertThat(tenant.rows("select distinct v, count(*) over () from category.item"))
        .containsExactly("[\"2\",3]");
    assertThat(new Jobs(database).findings(later.id()).counts(Findings.WARNING))
        .containsEntry(Warnings.EDIT_REPLACED, 1L);
    assertThatThrownBy(
            () -> nodes.delete(nodes.browse(Node.ROOT, Browse.FIRST).items().get(0).id(), true))
        .hasMessageContaining("is loading into this folder");
    assertThat(tenant.rows(Tenant.FAULTS_OF_THE_TREE)).isEmpty();
  }
}
