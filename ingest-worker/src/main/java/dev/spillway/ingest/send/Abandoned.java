package dev.spillway.ingest.send;

/** Ends some work in the middle. Its split stays open, so that someone else can go on with it. */
public final class Abandoned extends RuntimeException {
  public Abandoned() {
    super("the work was left unfinished", null, false, false);
  }
}
