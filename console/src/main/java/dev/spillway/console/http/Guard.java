package dev.spillway.console.http;

import java.time.Clock;
import java.time.Duration;
import java.util.regex.Pattern;

/** Stands before every request. All is closed that is not named here, so a new route is too. */
public final class Guard {
  private static final Pattern OPEN =
      Pattern.compile("/healthz|/metrics|/login|/assets/[\\w-][\\w.-]*");
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

  private final Token token;
  private final Clock clock;

  public Guard(Token token, Clock clock) {
    this.clock = clock;
    this.token = token;
  }

  /** Fails unless the call may go on. */
  public void check(Call call) {
    call.with("Content-Security-Policy", POLICY)
        .with("X-Content-Type-Options", "nosniff")
        .with("Referrer-Policy", "same-origin")
        .with("Cross-Origin-Resource-Policy", "same-origin")
        .with("Cache-Control", "no-store");
    String[] credentials = call.header("Authorization").split(" +", 2);
    if (OPEN.matcher(call.path()).matches()
        || (credentials.length == 2
            && credentials[0].equalsIgnoreCase("Bearer")
            && token.is(credentials[1]))) {
      return;
    } else if (!token.isSession(call.cookie(token.cookieName()), clock.instant())) {
      call.with("WWW-Authenticate", "Bearer");
      throw new Problem(
          401, "this needs the console's token\nSend it as \"Authorization: Bearer TOKEN\".");
    } else if (!call.method().matches("GET|HEAD") && !isFromOwnPage(call)) {
      throw new Problem(403, "this request does not come from one of the console's own pages");
    }
  }

  /** Trades the token for a cookie, and says whether it was the right one. */
  public boolean logIn(Call call, String given) {
    boolean right = token.is(given);
    if (right) {
      setCookie(call, token.newSession(clock.instant()), Token.SESSION);
    }
    return right;
  }

  public void logOut(Call call) {
    setCookie(call, "", Duration.ZERO);
  }

  private void setCookie(Call call, String value, Duration life) {
    call.with(
        "Set-Cookie",
        token.cookieName()
            + "="
            + value
            + "; Path=/; Max-Age="
            + life.toSeconds()
            + "; HttpOnly; SameSite=Lax"
            + (call.header("X-Forwarded-Proto").equalsIgnoreCase("https") ? "; Secure" : ""));
  }

  /** SameSite alone would let in a page from another port of this host. */
  private static boolean isFromOwnPage(Call call) {
    String site = call.header("Sec-Fetch-Site");
    return site.isEmpty()
        ? call.header("Origin").matches("(?i)https?://" + Pattern.quote(call.header("Host")))
        : site.equals("same-origin");
  }
}
