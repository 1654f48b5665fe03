package dev.spillway.xml.option;

import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.nio.file.Path;

/** Gives out temp files. Whoever takes one deletes it. */
@FunctionalInterface
@Internal
public interface TempFiles {
  /** Creates an empty file that only this user can read. */
  Path create() throws IOException;
}
