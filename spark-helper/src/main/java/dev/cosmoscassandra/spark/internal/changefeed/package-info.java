/**
 * The streaming source. Spark needs a batch's end offset before it reads the batch, and the feed
 * gives a token only after reading. So executors first stage the pages under the checkpoint, their
 * tokens make the offset, and the batch reads the staged files.
 */
package dev.cosmoscassandra.spark.internal.changefeed;
