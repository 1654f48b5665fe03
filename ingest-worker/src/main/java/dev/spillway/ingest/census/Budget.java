package dev.spillway.ingest.census;

/**
 * Bounds the paths of one census. What comes after the limit is not looked at, and so stays in
 * ExtendedData.
 */
final class Budget {
  private static final int MOST = 80_000;

  private int taken;

  boolean take() {
    return taken < MOST && ++taken > 0;
  }

  /** Names inside names multiply the paths, and must leave room for others. */
  boolean takeForName() {
    return taken < MOST / 2 && take();
  }
}
