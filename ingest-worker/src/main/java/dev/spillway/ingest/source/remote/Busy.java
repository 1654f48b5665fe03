package dev.spillway.ingest.source.remote;

import java.io.IOException;
import java.time.Duration;

/** A server's answer that it should be asked again later. */
final class Busy extends IOException {
  private final Duration pause;

  /** Takes the pause that it asks for, or zero if it names none. */
  Busy(String answer, Duration pause) {
    super(answer);
    this.pause = pause;
  }

  Duration pause() {
    return pause;
  }
}
