package dev.spillway.ingest.cluster;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.send.Backlog;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A member of the workers' group: it reads the journals that it is given, and runs their tasks. */
public final class Worker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final Duration POLL = Duration.ofMillis(200);

  /** How long a task may take to end by itself, and then to note how far it has come. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private final WorkerContext context;
  private final Kafka.TopicInfo splits;
  private final ControlTopic control;
  private final Backlog backlog;
  private final Journals journals;
  private final TaskRunner runner;
  private final Consumer<byte[], byte[]> consumer;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(SplitWorker.threads("task"));
  private final List<Loop> loops;
  private volatile @Nullable Throwable failure;
  private Map<Integer, Long> deletedBelow = Map.of();

  /** Starts to work. */
  public Worker(WorkerContext context) {
    Kafka kafka = context.kafka();
    this.context = context;
    this.splits = kafka.topic(Topic.SPLITS);
    this.backlog = new Backlog(kafka, context.settings().get(KnownSettings.WORKER_BACKLOG));
    try {
      backlog.adoptWaiting();
    } catch (RetriableException away) {
      LOG.debug("cannot tell what waits in the rows topic");
    }
    this.control = context.control();
    this.journals = new Journals(context.settings().threads(KnownSettings.WORKER_THREADS));
    this.runner = new TaskRunner(context, control, backlog);
    this.consumer = kafka.consumer(Group.WORKERS, Map.of());
    consumer.subscribe(List.of(splits.name()), new Ownership());
    this.loops =
        List.of(
            new Dispatcher(kafka, journals, context.metrics()).loop().start(),
            new Loop(
                    "worker",
                    Duration.ZERO,
                    this::read,
                    () -> consumer.close(CloseOptions.timeout(GRACE)))
                .start(),
            new Loop("housekeeper", Duration.ofSeconds(1), this::keepHouse).start());
  }

  /** Fails if one of its threads has. */
  public void checkHealth() {
    loops.forEach(Loop::checkHealth);
    Throwable thrown = failure;
    if (thrown != null) {
      throw Failure.outside("the worker failed", thrown);
    }
  }

  /** Lets short tasks end, has long ones note how far they have come, and leaves the group. */
  @Override
  public void close() {
    journals.close();
    journals.awaitNone(open -> true, GRACE);
    loops.forEach(Loop::stop);
    loops.forEach(Loop::close);
    threads.shutdown();
    runner.close();
  }

  private void read() {
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
      try {
        journals.read(record.partition(), record.offset(), TaskFormat.read(record.value()));
      } catch (UnreadableMessage e) {
        // If it was a task, its job stalls and is sent again.
        LOG.warn(
            "passed over offset {} of {}-{}: {}",
            record.offset(),
            record.topic(),
            record.partition(),
            e.getMessage());
      }
    }
    for (TopicPartition partition : consumer.assignment()) {
      if (!journals.isCaughtUp(partition.partition())
          && consumer.currentLag(partition).orElse(1) == 0) {
        journals.caughtUp(partition.partition());
      }
    }
    startTasks();
  }

  private void startTasks() {
    for (List<OpenTask> next = journals.next(); !next.isEmpty(); next = journals.next()) {
      List<OpenTask> tasks = next;
      threads.execute(() -> run(tasks));
    }
  }

  private void run(List<OpenTask> tasks) {
    List<OpenTask> done = List.of();
    try {
      done = runner.run(tasks);
    } catch (RuntimeException | Error thrown) {
      failure = thrown;
      journals.close();
    } finally {
      journals.stopped(tasks, done);
    }
    startTasks();
  }

  private void keepHouse() {
    backlog.look();

    journals.measure(context.metrics());
    context.metrics().record(Metric.BACKLOG_BYTES, backlog.bytes());
    control.catchUp();
    Map<Integer, Long> done = journals.doneBelow();
    if (!done.equals(deletedBelow)) {
      Map<TopicPartition, Long> below = new HashMap<>();
      done.forEach((partition, offset) -> below.put(splits.partition(partition), offset));
      context.kafka().deleteBelow(below);
      deletedBelow = done;
    }
  }

  private final class Ownership implements ConsumerRebalanceListener {
    private int owned;

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      partitions.forEach(partition -> journals.own(partition.partition()));
      if (!partitions.isEmpty()) { // Of no partitions, it would seek all.
        consumer.seekToBeginning(partitions);
      }
      if (consumer.assignment().size() != owned) {
        owned = consumer.assignment().size();
        LOG.info(
            "now working on {} of {} partitions",
            owned,
            context.kafka().topic(Topic.SPLITS).partitions());
      }
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      onPartitionsLost(partitions);
      journals.awaitNone(open -> partitions.contains(splits.partition(open.partition)), GRACE);
    }

    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
      partitions.forEach(partition -> journals.disown(partition.partition()));
    }
  }
}
