package dev.punctual.internal.webtransport;

import static dev.punctual.internal.webtransport.BrowserBytes.BLOCK_HEADER;
import static dev.punctual.internal.webtransport.BrowserBytes.CONTROL;
import static dev.punctual.internal.wire.Bytes.hex;
import static dev.punctual.internal.wire.Bytes.integers;
import static dev.punctual.internal.wire.Bytes.joined;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.punctual.CloseReason.Kind;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.RecordingListener.Received;
import dev.punctual.internal.http3.Frame;
import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.RequestFields;
import dev.punctual.internal.wire.Frames;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionTest {
  private static final String STATUS_200 = "0000d9";

  @Test
  void requestSurvivesBeingSentBackwardsByteByByte() throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    byte[] request = BrowserBytes.connect("/a", "https://b");
    for (int i = request.length - 1; i >= 0; i--) {
      browser.write(0, i, new byte[] {request[i]}, false);
    }
    assertThat(browser.streams.request()).as("before SETTINGS").isNull();
    for (int i = CONTROL.length - 1; i >= 0; i--) {
      browser.write(6, i, new byte[] {CONTROL[i]}, false);
    }

    assertThat(browser.streams.request().get(RequestFields.PATH)).isEqualTo("/a");
    assertThat(browser.streams.request().get(RequestFields.ORIGIN)).isEqualTo("https://b");
  }

  @Test
  void blocksWaitUntilTheLostAnswerHasArrived() throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    browser.deaf = true;
    browser.ask();
    browser.streams.answer(true, browser.nowMicros);
    browser.submit(hex("abcd"), Delivery.reliable());
    browser.pass(20_000);
    browser.deaf = false;
    browser.pass(1_000_000);

    assertThat(browser.read(3)).startsWith("0004").contains("ab60374201");
    assertThat(browser.read(0)).contains(STATUS_200);
    assertThat(browser.read(7)).isEqualTo("405400abcd");
    assertThat(browser.frames.stream().filter(frame -> frame.name().equals("STREAM")))
        .extracting(frame -> frame.fields().get(0))
        .endsWith(7L);
    assertThat(browser.delivered).singleElement().matches(b -> b.id() == 0 && b.sizeBytes() == 2);
  }

  @Test
  void controlStreamTakesOneOfTheAllowedStreams() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    for (int i = 0; i < 3; i++) {
      browser.submit(hex("01"), Delivery.reliable());
    }
    browser.pass(50_000);
    assertThat(browser.endedStreams).containsOnly(7L, 11L);

    browser.send(integers(0x13, 4));
    browser.pass(50_000);
    assertThat(browser.endedStreams).containsOnly(7L, 11L, 15L);
  }

  @Test
  void pageStopsABlockByItsStream() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    browser.submit(new byte[500_000], Delivery.within(Duration.ofSeconds(60)));
    browser.pass(2_000);
    browser.send(integers(0x05, 7, 0));

    assertThat(browser.dropped)
        .singleElement()
        .matches(b -> b.reason() == DroppedBlock.Reason.CANCELLED_BY_PEER && b.id() == 0)
        .matches(b -> b.sizeBytes() == 500_000);
  }

  @Test
  void onlyTheSessionsStreamsAreBlocks() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    browser.write(6, 0, hex("02"), false); // QPACK's.
    browser.write(6, 1, hex("20"), false);
    browser.write(10, 1, hex("ffff"), true); // A reserved type, out of order.
    browser.write(10, 0, hex("21"), false);
    browser.write(14, 0, hex("4054 04 ee"), true); // Another session's.
    browser.write(18, 2, hex("00 0102"), true);
    browser.write(18, 0, hex("4054"), false);
    browser.write(18, 0, hex("4054"), false);
    browser.write(22, 0, BLOCK_HEADER, true);
    browser.send(hex("31 02 00ff"));

    assertThat(browser.received).extracting(Received::hexData).containsExactly("0102", "");
    assertThat(browser.cancelled).isEmpty();
    assertThat(browser.streams.ending()).isNull();
    assertThat(browser.streams.heldBytes()).isLessThan(500);
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 0"})
  void blockThatOvertakesTheAnswerSharesItsFate(boolean accept, int blocks)
      throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    browser.write(14, 0, joined(BLOCK_HEADER, hex("07")), true);
    browser.ask();
    assertThat(browser.received).isEmpty();

    browser.streams.answer(accept, browser.nowMicros);
    assertThat(browser.received).hasSize(blocks);
  }

  @Test
  void refusalIsStatus403AndThenTheEnd() throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    browser.ask();
    browser.streams.answer(false, browser.nowMicros);
    browser.pass(Session.CLOSE_STEP_MICROS + 2_000);

    assertThat(browser.read(0)).isEqualTo("01040000ff05");
    assertThat(browser.endedStreams).contains(0L);
    assertThat(browser.streams.ending()).isNotNull();
  }

  @Test
  void otherRequestsAreAnsweredAndLeaveTheSessionAlone() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    browser.write(4, 0, Frame.encode(Frame.HEADERS, hex("0000 d1 d7 c1")), true);
    browser.write(8, 0, BrowserBytes.connect("/", "https://b"), false);
    browser.write(12, 0, hex("4041 00 0102030405"), false);
    browser.pass(50_000);

    assertThat(browser.read(4)).isEqualTo("01030000db");
    assertThat(browser.read(8)).isEqualTo("01030000dc");
    assertThat(browser.endedStreams).containsOnly(4L, 8L, 12L);
    assertThat(browser.streams.ending()).isNull();
  }

  @Test
  void closingCapsuleGivesThePagesReason() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    byte[] capsules = joined(hex("17 01 ff"), Frame.encode(0x2843, hex("00000000 6279650a")));
    byte[] frames =
        joined(
            Frame.encode(Frame.DATA, Arrays.copyOf(capsules, 4)),
            Frame.encode(Frame.DATA, Arrays.copyOfRange(capsules, 4, capsules.length)));
    int offset = BrowserBytes.connect("/call?room=7", "https://example.com").length;
    browser.write(0, offset, frames, false);

    assertThat(browser.streams.ending().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
    assertThat(browser.streams.ending().message()).endsWith("bye?");
  }

  @Test
  void closeGivesThePageAMomentAndThenNeedsNoAnswer() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    browser.streams.close(browser.nowMicros);
    browser.pass(Session.CLOSE_STEP_MICROS);
    assertThat(browser.endedStreams).isEmpty();

    browser.pass(Session.CLOSE_STEP_MICROS + 2_000);
    assertThat(browser.read(0)).endsWith("00076843" + "0400000000");
    assertThat(browser.streams.ending().kind()).isEqualTo(Kind.CLOSED_HERE);
    assertThat(browser.streams.closeFrame().code()).isEqualTo(0x100);
  }

  @Test
  void labelledBlockHasADeadlineAReceiptAndAReport() throws ProtocolViolation {
    ScriptedBrowser browser = takingReports();
    browser.write(14, 0, joined(BLOCK_HEADER, integers(5, 9_000, 10, 300, 4), hex("aa")), true);
    browser.write(18, 0, joined(BLOCK_HEADER, integers(6, 9_000, 400, 300, 4)), true);
    long arrivalMicros = browser.nowMicros;
    browser.pass(50_000);

    Received block = browser.received.get(0);
    assertThat(block.hexData()).isEqualTo("aa");
    assertThat(block.delivery()).isEqualTo(Delivery.within(Duration.ofMillis(300)).withPriority(4));
    assertThat(block.dueMicros() - arrivalMicros).isBetween(260_000L, 290_000L);
    assertThat(browser.read(4)).as("5 on time, 6 late").endsWith("0a0d");
    assertThat(browser.frames).extracting(Frames.Frame::name).contains("DATAGRAM");
  }

  @Test
  void aPageThatSendsNothingStillGetsAReportEachSecond() throws ProtocolViolation {
    ScriptedBrowser browser = takingReports();
    browser.frames.clear();
    browser.pass(5_000_000);

    assertThat(browser.frames).filteredOn(frame -> frame.name().equals("DATAGRAM")).hasSize(5);
  }

  @Test
  void receiptsKeepToTheirStreamsCreditAndThenToALimit() throws ProtocolViolation {
    ScriptedBrowser browser = takingReports();
    for (long block = 0; browser.streams.ending() == null; block++) {
      byte[] label = integers(1L << 40, 0, 0, 0, 0);
      browser.write(14 + 4 * block, 0, joined(BLOCK_HEADER, label), true);
      if (block % 1000 == 0) {
        browser.pass(21_000);
      }
    }

    assertThat(browser.read(4)).hasSize(2 * (int) ScriptedBrowser.STREAM_CREDIT_BYTES);
    assertThat(browser.streams.closeFrame().code())
        .isEqualTo(Http3Error.Code.EXCESSIVE_LOAD.wireValue());
  }

  @ParameterizedTest
  @CsvSource({
    "2, 00 0700, MISSING_SETTINGS",
    "2, 00 0402 3302, SETTINGS_ERROR",
    "2, 00 0404 3301 3301, SETTINGS_ERROR",
    "2, 00 0401 33, FRAME_ERROR",
    "2, 00 0400 0400, FRAME_UNEXPECTED",
    "2, 00 04 bfffffff, EXCESSIVE_LOAD",
    "2, 01, STREAM_CREATION_ERROR",
    "2, 4054 01, ID_ERROR"
  })
  void brokenHttp3EndsTheConnection(long streamId, String digits, Http3Error.Code code)
      throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    browser.write(streamId, 0, hex(digits), false);

    assertThat(browser.streams.ending().kind()).isEqualTo(Kind.PROTOCOL_ERROR);
    assertThat(browser.streams.closeFrame().code()).isEqualTo(code.wireValue());
  }

  @ParameterizedTest
  @CsvSource({
    "64, 0, STREAM_LIMIT_ERROR",
    "0, 16384, FLOW_CONTROL_ERROR",
    "3, 0, STREAM_STATE_ERROR"
  })
  void creditIsEnforced(long streamId, long offset, ProtocolViolation.Code code) {
    assertThatExceptionOfType(ProtocolViolation.class)
        .isThrownBy(() -> new ScriptedBrowser().write(streamId, offset, hex("00"), false))
        .extracting(ProtocolViolation::code)
        .isEqualTo(code);
  }

  @Test
  void farOffsetsCostOnlyTheBytesSent() throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    for (int stream = 0; stream < 16; stream++) {
      browser.write(4L * stream, 16_000, hex("00"), false);
    }

    assertThat(browser.streams.heldBytes()).isEqualTo(16);
  }

  private static ScriptedBrowser takingReports() throws ProtocolViolation {
    ScriptedBrowser browser = ScriptedBrowser.inSession();
    browser.write(4, 0, integers(0x41, 0, Reports.SIGNATURE, 1, 50_000, 300_000, 5_000_000), false);
    browser.pass(50_000);
    return browser;
  }
}
