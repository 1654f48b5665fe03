package dev.spillway.loadtests.measure;

import java.io.IOException;
import java.util.OptionalLong;

/** Reads what one process has used. */
interface Probe {
  /** The CPU time since some fixed moment, and the memory now, if that can be read. */
  record Reading(double cpuSeconds, OptionalLong bytes) {}

  String name();

  Reading read() throws IOException;
}
