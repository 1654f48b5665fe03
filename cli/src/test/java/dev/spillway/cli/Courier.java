package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.row.KnownRecords;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.indexer.undo.Manner;
import dev.spillway.indexer.undo.Undos;
import dev.spillway.indexer.write.MessageStore;
import dev.spillway.indexer.write.StoredHashes;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.job.Destination;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.job.LocalRun;
import dev.spillway.ingest.job.Replay;
import dev.spillway.ingest.job.SourceAnalysis;
import dev.spillway.ingest.job.SourceSplit;
import dev.spillway.ingest.job.SplitSupplier;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.source.Attachments;
import dev.spillway.ingest.source.MessageSource;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Plans and works jobs, and hands their messages to the indexer's store in any order that the rows
 * topic allows: in order within a job's partition, and otherwise at random.
 */
final class Courier {
  private static final int PARTITIONS = 2;
  private static final long SPLIT_SIZE = 150;

  private final Database database;
  private final Random random;
  private final List<Deque<JobMessage>> underWay = new ArrayList<>();
  private final List<Job> unfinished = new ArrayList<>();
  private final Set<String> confirming = new HashSet<>();
  private final Map<String, Long> nextOffsets = new HashMap<>();
  private final Map<String, Mapping> mappings = new HashMap<>();
  private Deque<JobMessage> whole;
  private MessageStore store;
  private String topic = "first";

  Courier(Database database, Random random) {
    this.database = database;
    this.random = random;
    this.store = new MessageStore(database, Metrics.NONE);
  }

  /** Goes on as a new process would, with the ingest topic of this or another Kafka. */
  void restart(String ingestTopic) {
    store = new MessageStore(database, Metrics.NONE);
    topic = ingestTopic;
  }

  /** From here to the next delivery, jobs are small enough to share one partition. */
  void sendWhole() {
    whole = new ArrayDeque<>();
    underWay.add(whole);
  }

  /** Stores all of those in one turn, or else job by job. */
  void deliverWhole(boolean together) throws MessageStore.Outage, InterruptedException {
    while (!whole.isEmpty()) {
      store.store(Stream.generate(whole::poll).limit(together ? whole.size() : 3).toList());
    }
    underWay.remove(whole);
    deliver();
  }

  /** Returns the job's id. */
  String submit(String xml, String yaml, JobRules rules) throws InterruptedException {
    Reading reading =
        new Reading(new MessageSource("in.xml", Bytes.of(xml.getBytes(UTF_8))), options(Set.of()));
    Mapping mapping = MappingReader.parse("m.yaml", yaml);
    SourceAnalysis study =
        SourceAnalysis.of(
            reading,
            Optional.of(mapping),
            Hints.NONE,
            StoredTypes.NONE,
            1,
            (activity, bytes) -> read -> {});
    return send(
        FrozenPlan.of(
                "in.xml",
                reading,
                study,
                rules,
                whole == null ? SPLIT_SIZE : Long.MAX_VALUE,
                PARTITIONS)
            .job(claim(), mapping, reading));
  }

  /** Submits the rejects of a job again, with their ampersands repaired. */
  void replay(String job) throws IOException, InterruptedException {
    List<SourceSplit> splits = new ArrayList<>();
    new Rejects(database)
        .forEach(
            job,
            reject ->
                splits.add(
                    Replay.of(
                        splits.size(),
                        reject,
                        "in.xml",
                        options(Set.of(Repair.AMPERSANDS)),
                        Attachments.NONE)));
    Mapping mapping = mappings.get(job);
    send(
        FrozenPlan.of(
                "in.xml",
                splits.get(0).reading(),
                new SourceAnalysis(mapping, false, "", "", null),
                new JobRules(100, JobRules.NO_SYNC, "", job),
                Long.MAX_VALUE,
                PARTITIONS)
            .job(claim(), mapping, SplitSupplier.of(splits)));
  }

  /** Undoes a job, and returns the undo's id. */
  String undo(String job) {
    Undos undos = new Undos(database, this::claim);
    String undo = undos.queue(job, Manner.REFUSE);
    undos.run(undo);
    JobStatus status = new Jobs(database).require(undo);
    assertThat(status.state()).as(status.error()).isEqualTo(JobStatus.State.DONE);
    return undo;
  }

  /** Stores all that is under way, some of it twice, and checks that every job is then done. */
  void deliver() throws MessageStore.Outage, InterruptedException {
    whole = null;
    storeAll();
    // A confirmation that no longer held has stopped its split.
    for (Job job : unfinished) {
      if (confirming.contains(job.ref().id())
          && !new Jobs(database).require(job.ref().id()).state().hasEnded()) {
        work(job, KnownRecords.NONE);
      }
    }
    storeAll();
    for (Job job : unfinished) {
      JobStatus status = new Jobs(database).require(job.ref().id());
      assertThat(status.state()).as(status.error()).isEqualTo(JobStatus.State.DONE);
    }
    unfinished.clear();
  }

  private void storeAll() throws MessageStore.Outage {
    while (!underWay.isEmpty()) {
      Deque<JobMessage> partition = underWay.get(random.nextInt(underWay.size()));
      List<JobMessage> turn =
          Stream.generate(partition::poll).limit(1 + random.nextInt(partition.size())).toList();
      store.store(turn);
      if (random.nextInt(10) == 0) {
        store.store(turn);
      }
      underWay.removeIf(Deque::isEmpty);
    }
  }

  private Ticket claim() {
    Ticket ticket =
        new Ticket(
            topic,
            nextOffsets.merge(topic, 1L, Long::sum),
            Instant.ofEpochMilli(System.currentTimeMillis() + 1),
            0);
    database.jdbi().useHandle(handle -> JobStates.queue(handle, ticket, "in.xml"));
    return ticket;
  }

  private String send(Job job) throws InterruptedException {
    boolean confirms = job.ref().rules().skipUnchanged() && whole == null && random.nextBoolean();
    work(job, confirms ? StoredHashes.of(database, job.started()) : KnownRecords.NONE);
    if (confirms) {
      confirming.add(job.ref().id());
    }
    unfinished.add(job);
    mappings.put(job.ref().id(), job.mapping());
    return job.ref().id();
  }

  private void work(Job job, KnownRecords known) throws InterruptedException {
    Map<Integer, Deque<JobMessage>> partitions = new TreeMap<>();
    List<JobMessage> sent = Collections.synchronizedList(new ArrayList<>());
    new LocalRun(
            job,
            StoredSplits.NONE,
            new Destination(
                message -> sent.add(MessageFormat.read(MessageFormat.write(message))),
                BlobStore.keepingNothing(),
                Metrics.NONE,
                () -> known),
            bytes -> {},
            () -> true)
        .run(1);
    if (whole != null) {
      whole.addAll(sent);
      return;
    }
    // Workers end their splits in any order. Each split is so small that it sends a partition one
    // batch.
    sent.forEach(
        message ->
            partitions
                .computeIfAbsent(
                    message instanceof Batch batch && random.nextBoolean()
                        ? batch.partition() + batch.split() % 2 * PARTITIONS
                        : 0,
                    number -> new ArrayDeque<>())
                .add(message));
    underWay.addAll(partitions.values());
  }

  private static ReadOptions options(Set<Repair> repairs) {
    return new ReadOptions(
        null,
        repairs,
        XmlLimits.DEFAULT,
        EntityResolver.NONE,
        false,
        () -> {
          throw new IOException("nothing is large enough to be spilled");
        });
  }
}
