package dev.cosmoscassandra.emulator.internal.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.TooLongFrameException;
import java.util.List;

/** Cuts a byte stream into frames. Of another protocol version, only the header is passed on. */
public final class FrameSplitter extends ByteToMessageDecoder {
  private static final int MAX_BODY_BYTES = 256 << 20;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (in.readableBytes() < Frames.HEADER_BYTES) {
      return;
    }
    boolean understood = Frames.version(in) == Frames.VERSION;
    long body = understood ? Frames.bodyBytes(in) : 0;
    if (body > MAX_BODY_BYTES) {
      in.skipBytes(in.readableBytes());
      throw new TooLongFrameException("Cannot take a frame of " + body + " bytes");
    }
    if (in.readableBytes() >= Frames.HEADER_BYTES + body) {
      byte[] frame = new byte[Frames.HEADER_BYTES + (int) body];
      in.readBytes(frame);
      out.add(Unpooled.wrappedBuffer(frame));
      if (!understood) {
        in.skipBytes(in.readableBytes());
      }
    }
  }
}
