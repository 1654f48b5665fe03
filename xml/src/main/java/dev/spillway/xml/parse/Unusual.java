package dev.spillway.xml.parse;

/** The fast parser leaves a fragment to the careful one. It may be malformed, or merely rare. */
final class Unusual extends Exception {
  Unusual() {
    super(null, null, false, false);
  }

  static void unless(boolean usual) throws Unusual {
    if (!usual) {
      throw new Unusual();
    }
  }
}
