package dev.spillway.console.page;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.engine.context.Mappings;
import dev.spillway.engine.schedule.ScheduleBook;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/** The schedules, their runs, and the form for a new one. */
public final class SchedulesPage {
  /** The page, with what the form holds. */
  public record View(
      List<Shown> schedules,
      List<Mappings.Named> mappings,
      String allowed,
      FormValues form,
      String error) {}

  /** A schedule, with its next times and its last runs. */
  public record Shown(Schedule schedule, List<Instant> next, Page<RunResult> runs) {
    public String link(String action) {
      return "/schedules/" + Links.encode(schedule.name()) + "/" + action;
    }
  }

  private static final Page.Wanted RUNS = new Page.Wanted(1, 5);

  private final Backend backend;

  SchedulesPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/schedules", call -> show(call, call.query(), "")),
        Route.post("/schedules", this::add),
        Route.get("/live/schedules", call -> Pages.show(call, "schedulelist", all())),
        Route.get(
            "/schedules/{name}/runs",
            call ->
                Pages.show(
                    call, "runs", shown(backend.schedule(call.part("name")), call.query().page()))),
        action("run", schedule -> backend.timer().runSoon(schedule)),
        action("pause", schedule -> backend.scheduleBook().pause(schedule.name())),
        action("resume", schedule -> backend.scheduleBook().resume(schedule.name())),
        action("remove", schedule -> backend.schedules().remove(schedule.name())));
  }

  private Route action(String name, Consumer<Schedule> action) {
    return Route.post(
        "/schedules/{name}/" + name,
        call -> {
          action.accept(backend.schedule(call.part("name")));
          call.redirect("/schedules");
        });
  }

  private void add(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    Pages.failureOf(
            () ->
                backend.addSchedule(
                    Requests.of(
                        form,
                        "name",
                        "source",
                        "cron",
                        "zone",
                        "mapping",
                        "feed",
                        "key",
                        "sync",
                        "keep_going",
                        "undo_on_failure",
                        "max_changed")))
        .ifPresentOrElse(error -> show(call, form, error), () -> call.redirect("/schedules"));
  }

  private void show(Call call, FormValues form, String error) {
    Pages.show(
        call,
        "schedules",
        new View(all(), backend.mappings().all(), backend.engine().allowedPlaces(), form, error));
  }

  private List<Shown> all() {
    return backend.schedules().all().stream().map(schedule -> shown(schedule, RUNS)).toList();
  }

  private Shown shown(Schedule schedule, Page.Wanted runs) {
    return new Shown(
        schedule,
        ScheduleBook.nextTimes(schedule, 3),
        backend.schedules().runs(schedule.name(), runs));
  }
}
