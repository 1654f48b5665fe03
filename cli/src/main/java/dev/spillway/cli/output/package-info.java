/** What the commands print: results on standard output, and all else on standard error. */
@NullMarked
package dev.spillway.cli.output;

import org.jspecify.annotations.NullMarked;
