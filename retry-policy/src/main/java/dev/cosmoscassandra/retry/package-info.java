/** A driver session that paces its requests by request units (RU) and retries them safely. */
package dev.cosmoscassandra.retry;
