/** CQL protocol v4 over Netty. Frames are heap buffers, so holding one never risks a leak. */
package dev.cosmoscassandra.emulator.internal.wire;
