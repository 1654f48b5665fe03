package dev.spillway.embedded.lease;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.common.settings.Setting;
import java.io.IOException;

/** A service belongs to processes that this one cannot join, and so is left as it is. */
public final class OutOfReach extends IOException {
  public OutOfReach() {
    super("it is in use in another container or on another machine");
  }

  /** What to tell the user, for whom {@code address} is the way to a service that all can reach. */
  public Failure explain(String service, Home home, Setting<String> address) {
    return Failure.outside(
        "cannot reach the embedded %s of the home %s: %s%nRun this command there, or stop Spillway there first. To use both at once, set %s to a server that both can reach."
            .formatted(service, home.path(), getMessage(), address.key()));
  }
}
