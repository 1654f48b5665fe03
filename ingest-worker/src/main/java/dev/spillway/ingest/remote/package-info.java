/** Reads sources on web servers, in S3 and over SFTP, and keeps blobs in S3. */
@NullMarked
package dev.spillway.ingest.remote;

import org.jspecify.annotations.NullMarked;
