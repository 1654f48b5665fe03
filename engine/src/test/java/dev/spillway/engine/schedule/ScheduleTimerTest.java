package dev.spillway.engine.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spillway.common.home.Home;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.Settings;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Purpose;
import dev.spillway.engine.context.Resources;
import dev.spillway.engine.job.JobService;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.testing.Tenant;
import dev.spillway.testing.TestServices;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScheduleTimerTest {
  private static final Instant ADDED = Instant.parse("2001-02-03T04:05:00Z");

  @Test
  void theTimesThatHavePassedByTheClockAreMadeUpOnce(@TempDir Path folder) throws IOException {
    Tenant tenant = TestServices.newTenant();
    Map<String, String> flags = new HashMap<>(tenant.settings());
    flags.put("sources.allow", folder.toString());
    Settings settings = Settings.read(new Home(folder.resolve("home")), Map.of(), flags);
    Path empty = Files.createDirectory(folder.resolve("drop"));
    try (Resources resources = new Resources(Assertions::fail)) {
      ScheduleBook book = new ScheduleBook(at(ADDED, settings, resources));
      Schedule added =
          book.add(
              ScheduleBook.Timing.of("nightly", "30 2 * * *", "UTC"),
              JobRequest.plain(empty.toString(), ""),
              false,
              false);
      assertThat(added.nextRun()).isEqualTo("2001-02-04T02:30:00Z");

      EngineContext later = at(ADDED.plus(Duration.ofDays(3)), settings, resources);
      later.database();
      resources.own(new ScheduleTimer(later, new JobService(later, Sources.Trust.ALLOWED)));

      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(
              () ->
                  assertThat(book.schedules().require("nightly").nextRun())
                      .isEqualTo("2001-02-07T02:30:00Z"));
      assertThat(tenant.rows("select count(*) from spillway.schedule_run")).containsExactly("[1]");
    }
  }

  private static EngineContext at(Instant now, Settings settings, Resources resources) {
    return new EngineContext(
        settings,
        new Purpose(Database.Client.COMMAND, false, Metrics.NONE, text -> {}),
        Clock.fixed(now, ZoneOffset.UTC),
        resources,
        InputStream.nullInputStream(),
        () -> {});
  }
}
