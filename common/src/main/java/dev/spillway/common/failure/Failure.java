package dev.spillway.common.failure;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A failure whose message is complete as it stands, and is shown without a stack trace. */
public final class Failure extends RuntimeException {
  /** Who can mend it. */
  public enum Blame {
    /** A command, setting or mapping is wrong. */
    USAGE,
    /** A source, or data made from it, is wrong. */
    INPUT,
    /** What was asked for does not exist. */
    ABSENT,
    /** What was asked for does not go with what is stored just now. */
    CONFLICT,
    /** A service, the disk or the machine failed. */
    OUTSIDE,
    /** A service cannot be reached just now. */
    AWAY
  }

  private final Blame blame;

  private Failure(Blame blame, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.blame = blame;
  }

  public static Failure usage(String message) {
    return new Failure(Blame.USAGE, message, null);
  }

  public static Failure input(String message) {
    return new Failure(Blame.INPUT, message, null);
  }

  public static Failure outside(String message) {
    return new Failure(Blame.OUTSIDE, message, null);
  }

  /** Adds the cause's own words to {@code what} failed. */
  public static Failure outside(String what, Throwable cause) {
    return new Failure(Blame.OUTSIDE, what + ": " + reason(cause), cause);
  }

  /** The failure of another thread as it is, or else one that says that {@code what} failed. */
  public static Failure of(String what, Throwable thrown) {
    Throwable cause = thrown instanceof ExecutionException ? thrown.getCause() : thrown;
    return cause instanceof Failure known ? known : outside(what, thrown);
  }

  public static Failure absent(String message) {
    return new Failure(Blame.ABSENT, message, null);
  }

  public static Failure conflict(String message) {
    return new Failure(Blame.CONFLICT, message, null);
  }

  public static Failure away(String message) {
    return new Failure(Blame.AWAY, message, null);
  }

  public Blame blame() {
    return blame;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }

  /** Says in a line why something was thrown, past the wrappers that add nothing. */
  public static String reason(Throwable thrown) {
    Throwable cause = thrown.getCause();
    if (cause != null
        && (thrown instanceof ExecutionException
            || thrown instanceof CompletionException
            || thrown instanceof UncheckedIOException)) {
      return reason(cause);
    } else if (thrown instanceof NoSuchFileException absent) {
      return "there is no file " + absent.getFile();
    } else if (thrown instanceof AccessDeniedException denied) {
      return "permission is denied for " + denied.getFile();
    } else if (thrown instanceof FileAlreadyExistsException taken) {
      return "a file is in the way at " + taken.getFile();
    }
    return requireNonNullElse(thrown.getMessage(), thrown.getClass().getSimpleName());
  }
}
