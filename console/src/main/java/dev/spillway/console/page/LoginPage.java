package dev.spillway.console.page;

import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Guard;
import dev.spillway.console.http.Route;
import java.util.List;

/** Trades the token for a cookie. */
public final class LoginPage {
  /** What it shows; {@code next} is where it leads. */
  public record View(String next, boolean wrong) {}

  private final Guard guard;

  LoginPage(Guard guard) {
    this.guard = guard;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/login", call -> enter(call, call.query())),
        Route.post("/login", call -> enter(call, call.form())),
        Route.post(
            "/logout",
            call -> {
              guard.logOut(call);
              call.redirect("/login");
            }));
  }

  private void enter(Call call, FormValues values) {
    // Anything else could lead to another site.
    String next = values.optional("next").filter(path -> path.matches("/\\w[!-~]*")).orElse("/");
    if (values.has("token") && guard.logIn(call, values.text("token").strip())) {
      call.redirect(next);
    } else {
      Pages.show(
          call.status(values.has("token") ? 401 : 200),
          "login",
          new View(next, values.has("token")));
    }
  }
}
