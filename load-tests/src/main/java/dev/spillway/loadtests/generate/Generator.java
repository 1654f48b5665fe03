package dev.spillway.loadtests.generate;

/** Makes the records of one shape of source. The same seed gives the same records. */
public interface Generator {
  /**
   * A record.
   *
   * @param values all that should be stored of it, as {@link #stored} puts it together
   */
  record Made(String xml, String values) {}

  /** The name of the root element. */
  String root();

  /** Makes the record whose key comes from this number. */
  Made record(int number);

  /** A mapping of this name, into the category of this name, that stores every value. */
  String mapping(String name);

  /** A query for each record's values in that category, as one text. */
  String stored(String name);
}
