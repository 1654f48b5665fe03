package dev.spillway.ingest.cluster;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.ingest.job.Destination;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.job.SourceSplit;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.send.Abandoned;
import dev.spillway.ingest.send.Backlog;
import dev.spillway.ingest.send.KafkaRowsChannel;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Does a task, and decides what its failure means. Several threads may share it. */
final class TaskRunner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TaskRunner.class);

  private static final int MOST_HELD = 128 << 10;

  private final WorkerContext context;
  private final ControlTopic control;
  private final Backlog backlog;
  private final JobLookup lookup;

  TaskRunner(WorkerContext context, ControlTopic control, Backlog backlog) {
    this.context = context;
    this.control = control;
    this.backlog = backlog;
    this.lookup = new JobLookup(context, control);
  }

  /** Returns those of the tasks that are done, as one also is that has failed its job. */
  List<OpenTask> run(List<OpenTask> tasks) {
    List<OpenTask> done =
        tasks.size() > 1 ? runTogether(tasks) : tasks.stream().filter(this::runAlone).toList();
    Outbox ends = new Outbox(context.kafka());
    ends.hold(MOST_HELD);
    done.forEach(open -> ends.send(open.partition, new TaskMessage.Done(open.task.key())));
    // Nobody waits for these: a task whose end is lost is merely done again.
    ends.release();
    return done;
  }

  private boolean runAlone(OpenTask open) {
    return attempt(open, new RunningTask(open, new Outbox(context.kafka()), control), true);
  }

  /** Small documents share their two waits for the brokers, and the requests that those take. */
  private List<OpenTask> runTogether(List<OpenTask> tasks) {
    Outbox outbox = new Outbox(context.kafka());
    Map<OpenTask, RunningTask> running = new LinkedHashMap<>();
    tasks.forEach(open -> running.put(open, new RunningTask(open, outbox, control)));
    try {
      outbox.hold(MOST_HELD);
      running.values().forEach(RunningTask::announce);
      outbox.flush();
      outbox.hold(MOST_HELD);
      List<OpenTask> done =
          tasks.stream()
              .filter(open -> attempt(open, requireNonNull(running.get(open)), false))
              .toList();
      outbox.flush();
      return done;
    } catch (Failure refused) {
      return tasks.stream().filter(this::runAlone).toList();
    }
  }

  @Override
  public void close() {
    lookup.close();
  }

  /** Takes whether the task has its outbox to itself. If not, the caller must flush that. */
  private boolean attempt(OpenTask open, RunningTask running, boolean alone) {
    MDC.put("job", open.task.ticket().id());
    try {
      return work(open, running, alone);
    } finally {
      MDC.remove("job");
    }
  }

  private boolean work(OpenTask open, RunningTask running, boolean alone) {
    Destination to =
        new Destination(
            new KafkaRowsChannel(
                context.kafka(), running.outbox(), backlog, context.metrics(), running::check),
            context.blobs(),
            context.metrics());
    Planning planning =
        open.task instanceof Task.Plan plan
            ? new Planning(plan, open, running, context, lookup, control)
            : null;
    if (open.crashes >= context.settings().get(KnownSettings.WORKER_MAX_CRASHES)) {
      return fail(open, crashed(open), true);
    }
    try {
      if (planning == null) {
        work((Task.Split) open.task, open, running, to);
      } else if (!planning.run(to)) {
        return false;
      }
      if (alone) {
        running.outbox().flush();
      }
      return true;
    } catch (Abandoned | RetriableException unfinished) {
      running.leave();
      return running.jobHasEnded();
    } catch (RuntimeException | StackOverflowError thrown) {
      if (!alone) {
        running.outbox().flush(); // It throws if the fault may be that of another task's message.
      }
      if (!(thrown instanceof Failure)) {
        LOG.error("a task failed unexpectedly", thrown);
      }
      String why =
          thrown instanceof Failure || thrown instanceof UnreadableMessage
              ? Failure.reason(thrown)
              : "a worker failed unexpectedly: " + Phrases.oneLine(thrown.toString());
      return fail(open, why, planning == null || planning.isPlanned());
    }
  }

  private void work(Task.Split task, OpenTask open, RunningTask running, Destination to) {
    Optional<FrozenPlan> listed =
        plan(task)
            .or(
                () -> {
                  control.catchUp();
                  return plan(task);
                });
    if (listed.isEmpty()) {
      return; // The job has ended, or goes by another plan.
    }
    running.jobIsListed();
    if (open.crashes > 0) {
      LOG.info("taking over split {} after {}", task.number(), Phrases.count(open.sent, "record"));
      context.metrics().record(Metric.TAKEOVERS, 1);
    }
    FrozenPlan plan = listed.get();
    try (Source source = context.sources().reopen(plan.location(), plan.fingerprint())) {
      work(task, plan, plan.reading(source, context.reading().get()), running, to);
    }
  }

  private void work(
      Task.Split task, FrozenPlan plan, Reading reading, RunningTask running, Destination to) {
    long sent = running.sent();
    // Records that have been sent are mapped again, for the counts, and are known to do no harm.
    if (sent == 0) {
      running.begin();
    }
    plan.job(task.ticket(), lookup.read(plan.mapping()), reading)
        .work(
            new SourceSplit(reading, Split.read(task.split())),
            sent,
            to,
            batcher -> {
              if (batcher.reached() >= sent) {
                running.begin();
              }
              running.pause(batcher::sendAll);
              return true;
            },
            bytes -> {});
  }

  private Optional<FrozenPlan> plan(Task.Split task) {
    return control
        .get(ControlTopic.Shelf.PLAN, task.ticket().key())
        .filter(bytes -> bytes.length() > 0)
        .map(FrozenPlan::new)
        .filter(plan -> plan.id() == task.plan());
  }

  private static String crashed(OpenTask open) {
    return "%s died, one after another, %s%nSee their logs. If they ran out of memory, give them more or lower limits.record_size; then retry the job."
        .formatted(
            Phrases.count(open.crashes, "worker"),
            open.task instanceof Task.Split split
                ? "in split " + split.number() + " after " + Phrases.count(open.sent, "record")
                : "while they planned this job");
  }

  private boolean fail(OpenTask open, String why, boolean evenIfPlanned) {
    Ticket ticket = open.task.ticket();
    Kafka.TopicInfo ingest = context.kafka().topic(Topic.INGEST);
    String source =
        open.task instanceof Task.Plan plan && plan.request() != null
            ? Requests.describe(plan.request(), ingest, ticket.offset()).source()
            : Requests.nameOf(ingest, ticket.offset());
    LOG.warn("cannot go on: {}", why);
    Outbox outbox = new Outbox(context.kafka());
    new KafkaRowsChannel(context.kafka(), outbox, backlog, context.metrics(), () -> {})
        .send(new JobFailed(JobRef.unplanned(ticket, source), why, evenIfPlanned));
    outbox.flush();
    return true;
  }
}
