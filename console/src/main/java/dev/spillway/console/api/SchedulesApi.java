package dev.spillway.console.api;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.Route;
import dev.spillway.engine.schedule.ScheduleBook;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import java.util.List;

/** Schedules and their runs. */
final class SchedulesApi {
  private final Backend backend;

  SchedulesApi(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get(
            "/schedules",
            call -> call.list(call.query().page().cut(backend.schedules().all()), this::toJson)),
        Route.post(
            "/schedules",
            call -> call.status(201).json(toJson(backend.addSchedule(call.object())))),
        Route.get("/schedules/{name}", call -> call.json(toJson(schedule(call)))),
        Route.delete(
            "/schedules/{name}",
            call -> {
              backend.schedules().remove(schedule(call).name());
              call.status(204);
            }),
        Route.post(
            "/schedules/{name}/pause",
            call -> call.json(toJson(book().pause(schedule(call).name())))),
        Route.post(
            "/schedules/{name}/resume",
            call -> call.json(toJson(book().resume(schedule(call).name())))),
        Route.post(
            "/schedules/{name}/run",
            call -> {
              backend.timer().runSoon(schedule(call));
              call.status(202).json(toJson(schedule(call)));
            }),
        Route.get(
            "/schedules/{name}/runs",
            call ->
                call.list(
                    backend.schedules().runs(schedule(call).name(), call.query().page()),
                    RunResult::toJson)));
  }

  private ScheduleBook book() {
    return backend.scheduleBook();
  }

  private Schedule schedule(Call call) {
    return backend.schedule(call.part("name"));
  }

  private Object toJson(Schedule schedule) {
    return schedule.toJson(backend.schedules().lastRun(schedule.name()));
  }
}
