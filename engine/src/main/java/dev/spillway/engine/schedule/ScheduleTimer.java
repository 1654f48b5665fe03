package dev.spillway.engine.schedule;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metric;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Services;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.JobService;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the schedules when they are due. Any number of processes may: each makes a due time a task
 * of db-scheduler's, which gives it to one of them, and to another if that one dies. A schedule's
 * next time moves only when its run has ended, so a firing that was missed is made up, and only
 * once.
 */
public final class ScheduleTimer implements AutoCloseable {

  private static final Logger LOG = LoggerFactory.getLogger(ScheduleTimer.class);
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration HEARTBEAT = Duration.ofSeconds(3);
  private static final int HEARTBEATS_MISSED = 4;

  /** Ends the name of a firing that has no time of its own. */
  private static final String BY_HAND = " now";

  private final EngineContext context;
  private final JobService jobs;
  private final Schedules schedules;

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Loop loop;
  private volatile @Nullable Firings firings;

  /** db-scheduler, which is started when the first schedule is due. */
  private final class Firings {
    private final OneTimeTask<Void> task =
        Tasks.oneTime("firing")
            .onFailure(
                (failed, operations) ->
                    operations.reschedule(failed, Instant.now().plus(HEARTBEAT)))
            .execute((firing, context) -> fire(firing.getId()));
    private final Scheduler scheduler =
        Scheduler.create(context.database().pool(), task)
            .tableName("spillway.schedule_firing")
            .threads(Services.SCHEDULES_AT_ONCE)
            .pollingInterval(TICK)
            .heartbeatInterval(HEARTBEAT)
            .missedHeartbeatsLimit(HEARTBEATS_MISSED)
            .shutdownMaxWait(HEARTBEAT)
            .enableImmediateExecution()
            .build();

    Firings() {
      scheduler.start();
    }

    void add(String firing) {
      scheduler.scheduleIfNotExists(task.instance(firing), Instant.now());
    }

    void stop() {
      scheduler.stop();
    }
  }

  /** Starts to look at the schedules. */
  public ScheduleTimer(EngineContext context, JobService jobs) {
    this.context = context;
    this.jobs = jobs;
    this.schedules = new Schedules(context.database());
    this.loop = new Loop("schedules", TICK, this::look).start();
  }

  public void checkHealth() {
    loop.checkHealth();
  }

  /** Has a schedule run once more, paused or not, without moving its next time. */
  public void runSoon(Schedule schedule) {
    firings().add(schedule.name() + BY_HAND);
  }

  /** Leaves any run for another process to go on with. */
  @Override
  public void close() {
    closed.countDown();
    loop.close();
    if (firings != null) {
      firings.stop();
    }
  }

  private synchronized Firings firings() {
    firings = firings == null ? new Firings() : firings;
    return firings;
  }

  private void look() {
    try {
      context.metrics().recordAll(Metric.SCHEDULE_SUCCESS_AGE_SECONDS, schedules.agesOfSuccess());
      for (Schedule schedule : schedules.all()) {
        if (schedule.nextRun() != null && !schedule.nextRun().isAfter(context.clock().instant())) {
          firings().add(firingOf(schedule));
        }
      }
    } catch (RuntimeException e) {
      if (!SqlErrors.passes(e)) {
        throw e;
      }
    }
  }

  private static String firingOf(Schedule schedule) {
    return schedule.name() + " " + schedule.nextRun();
  }

  /** Does nothing for a time that is no longer the schedule's next. */
  private void fire(String firing) {
    Schedule schedule =
        schedules
            .find(firing.substring(0, firing.indexOf(' ')))
            .filter(found -> firing.endsWith(BY_HAND) || firingOf(found).equals(firing))
            .orElse(null);
    if (schedule == null) {
      return;
    }
    Instant started = context.clock().instant();
    try {
      new ScheduleRun(context, jobs, this::pause, JobListener.NONE)
          .of(schedule.name())
          .ifPresent(result -> log(schedule, result));
      if (!firing.endsWith(BY_HAND)) {
        schedules.move(schedule, new Cron(schedule.cron(), schedule.zone()).after(started));
      }
    } catch (IOException | InterruptedException | RuntimeException e) {
      if (!context.resources().isClosing()) {
        LOG.warn(
            "schedule {}: the run goes on in a moment, after: {}",
            schedule.name(),
            SqlErrors.message(e));
      }
      throw new IllegalStateException(e);
    }
  }

  private void pause(Duration time) throws InterruptedException {
    if (closed.await(time.toMillis(), TimeUnit.MILLISECONDS)) {
      throw new InterruptedException();
    }
  }

  private static void log(Schedule schedule, RunResult result) {
    if (result.hasFailed()) {
      LOG.warn("schedule {}: {}", schedule.name(), result.error());
    } else {
      LOG.info("schedule {}: done, with {}", schedule.name(), Phrases.count(result.jobs(), "job"));
    }
  }
}
