package dev.spillway.ingest.transform;

import java.util.List;
import java.util.function.UnaryOperator;

/** A function that mappings can name. Those of users are found with {@link ServiceLoader}. */
public interface Transform {
  /**
   * A transform with its arguments. Several threads use it at once, and it must always give the
   * same result.
   */
  @FunctionalInterface
  interface Applied {
    /**
     * Turns all of an attribute's texts in one record into others. The list is never empty.
     *
     * @throws IllegalArgumentException to reject the record, with the reason as its message
     */
    List<String> apply(List<String> texts);

    /** Applies a function to each text. */
    static Applied each(UnaryOperator<String> function) {
      return texts -> texts.stream().map(function).toList();
    }
  }

  /** The name in mappings. */
  String name();

  /**
   * Returns the function for the arguments that a mapping gives.
   *
   * @throws IllegalArgumentException if they are wrong
   */
  Applied with(List<String> arguments);
}
