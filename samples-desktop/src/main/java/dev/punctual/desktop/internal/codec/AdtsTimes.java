package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;

import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.BytePointer;

/**
 * Corrects the times of one stream of AAC in ADTS frames. Few of them have a time in the file, and
 * ffmpeg counts on from those at the sample rate that it saw first, even once that has changed.
 */
final class AdtsTimes {
  private static final int HEADER_BYTES = 7;
  private static final int BLOCK_SAMPLES = 1024;
  private static final int[] RATES_HERTZ = {
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8_000
  };

  private long countedOnTo = AV_NOPTS_VALUE;
  private double trueEnd;

  void correct(AVPacket packet, AVRational unit) {
    BytePointer header = packet.data();
    if (packet.pts() == AV_NOPTS_VALUE
        || packet.size() < HEADER_BYTES
        || header.get(0) != (byte) 0xff
        || (header.get(1) & 0xf6) != 0xf0
        || (header.get(2) >> 2 & 0xf) >= RATES_HERTZ.length) {
      return;
    }
    double samples = BLOCK_SAMPLES * (1 + (header.get(6) & 3));
    double length = samples / RATES_HERTZ[header.get(2) >> 2 & 0xf] * unit.den() / unit.num();
    boolean countedOn = Math.abs((double) packet.pts() - (double) countedOnTo) <= 2;
    double start = countedOn ? trueEnd : (double) packet.pts();
    countedOnTo = packet.pts() + packet.duration();
    trueEnd = start + length;
    packet.pts(Math.round(start)).dts(Math.round(start)).duration(Math.round(length));
  }
}
