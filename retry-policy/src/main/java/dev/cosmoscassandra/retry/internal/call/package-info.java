/** The life of one request: wait for the pace, send, classify the error, retry or give up. */
package dev.cosmoscassandra.retry.internal.call;
