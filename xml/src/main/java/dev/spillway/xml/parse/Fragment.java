package dev.spillway.xml.parse;

import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Some bytes of a source, which may be too many to hold. */
public interface Fragment {
  Place place();

  long length();

  /** An array that holds all of the bytes, from {@link #start} on, or null if there is none. */
  byte @Nullable [] array();

  int start();

  InputStream open() throws IOException;

  /** Whether it ends in a damaged tag that the next {@code <} cut short. */
  boolean endsAtNextTag();
}
