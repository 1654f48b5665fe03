package dev.spillway.ingest.remote;

import dev.spillway.ingest.source.Source;
import java.io.IOException;

/** A server's answer that would be the same the next time. */
final class Refused extends IOException {
  Refused(String why) {
    super(why);
  }

  static Refused changed() {
    return new Refused(Source.CHANGED);
  }

  static Refused absent() {
    return new Refused("there is no such file");
  }
}
