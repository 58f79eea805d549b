package dev.cosmoscassandra.emulator.internal.wire;

import com.datastax.oss.protocol.internal.Compressor;
import com.datastax.oss.protocol.internal.Frame;
import com.datastax.oss.protocol.internal.FrameCodec;
import com.datastax.oss.protocol.internal.Message;
import com.datastax.oss.protocol.internal.ProtocolConstants;
import com.datastax.oss.protocol.internal.ProtocolV4ClientCodecs;
import com.datastax.oss.protocol.internal.ProtocolV4ServerCodecs;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.Map;

/** Encodes and decodes whole frames, and reads their headers. */
public final class Frames {
  public static final int VERSION = ProtocolConstants.Version.V4;

  /** The stream on which a server sends events. */
  public static final int EVENT_STREAM = -1;

  static final int HEADER_BYTES = FrameCodec.V3_ENCODED_HEADER_SIZE;
  static final ByteBufCodec PRIMITIVES = new ByteBufCodec();

  private static final FrameCodec<ByteBuf> CODEC =
      new FrameCodec<>(
          PRIMITIVES,
          Compressor.none(),
          new ProtocolV4ServerCodecs(),
          new ProtocolV4ClientCodecs());

  private Frames() {}

  public static Frame decode(ByteBuf frame) {
    return CODEC.decode(frame.duplicate());
  }

  public static ByteBuf encode(int stream, Message message) {
    return encode(stream, message, Frame.NO_PAYLOAD);
  }

  public static ByteBuf encode(int stream, Message message, Map<String, ByteBuffer> payload) {
    return CODEC.encode(Frame.forRequest(VERSION, stream, false, payload, message));
  }

  public static int version(ByteBuf frame) {
    return frame.getByte(frame.readerIndex()) & 0x7f;
  }

  public static boolean hasFlag(ByteBuf frame, int flag) {
    return (frame.getByte(frame.readerIndex() + 1) & flag) != 0;
  }

  public static int stream(ByteBuf frame) {
    return frame.getShort(frame.readerIndex() + 2);
  }

  public static void setStream(ByteBuf frame, int stream) {
    frame.setShort(frame.readerIndex() + 2, stream);
  }

  static int opcode(ByteBuf frame) {
    return frame.getByte(frame.readerIndex() + 4);
  }

  static long bodyBytes(ByteBuf frame) {
    return frame.getUnsignedInt(frame.readerIndex() + 5);
  }
}
