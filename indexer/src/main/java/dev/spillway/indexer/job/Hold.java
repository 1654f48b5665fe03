package dev.spillway.indexer.job;

/**
 * Why a job is not run.
 *
 * @param request what a dry run of it needs
 * @param version the fingerprint of its source, which must be the same when it is let through;
 *     empty if it cannot be let through, and so has failed
 */
public record Hold(String why, String request, String version) {
  public static Hold failed(String why) {
    return new Hold(why, "", "");
  }
}
