package ecal.tests.structs;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.Configuration;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.MaxLength;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A message holds what its writer was given: all of a change or none, whichever way it was made. */
class WriterSafetyTest {
    private static final Instant NOW = Instant.EPOCH;
    private static final Item BOLT = new Item(NOW, "bolt");

    @EcalStruct
    record Item(Instant due, @MaxLength(40) String name) {}

    @EcalStruct
    record Span(int id, Instant end) {}

    @EcalStruct
    record Order(
            int id,
            @Length(4) String code,
            Span span,
            @Length(2) Instant[] steps,
            @MaxLength(3) Item[] items,
            @MaxLength(40) String note) {}

    @EcalStruct
    record Frame(
            @Length(4) byte[] small,
            @Length(1000) byte[] large,
            @MaxLength(100_000) byte[] pixels,
            @MaxLength(9) Tile[] tiles) {}

    @EcalStruct
    record Tile(@Length(4) byte[] small, @MaxLength(100) byte[] data) {}

    @EcalStruct
    record Route(
            @Length(2) Span[] ends,
            @MaxLength(50) Span[] legs,
            @MaxLength(9) Order[] orders) {}

    private static Order order(int id, String code, Instant end, Instant step, String note, Item... items) {
        return new Order(id, code, new Span(id, end), new Instant[] {NOW.plusNanos(id), step}, items, note);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSetterThatThrowsChangesNothing(boolean wrapped) {
        Item late = new Item(Instant.MAX, "nut");
        Item other = new Item(NOW, "nut");
        Item lengthy = new Item(NOW, "a name for which there is no room");
        List<Consumer<OrderWriter>> mistakes = new ArrayList<>(List.of(
                writer -> writer.setAll(order(2, "long", NOW, NOW, "b", other, other)),
                writer -> writer.setAll(order(2, "b", null, NOW, "b", other, other)),
                writer -> writer.setAll(order(2, "b", NOW, null, "b", other, other)),
                writer -> writer.setAll(order(2, "b", NOW, NOW, "b", other, late)),
                writer -> writer.setAll(order(2, "b", NOW, NOW, null, other, other)),
                writer -> writer.span(new Span(2, Instant.MAX)),
                writer -> writer.editSpan().setAll(new Span(2, null)),
                writer -> writer.steps(new Instant[] {NOW.plusSeconds(1), null}),
                writer -> writer.steps(0, new Instant[] {NOW.plusSeconds(1), Instant.MIN}, 0, 2),
                writer -> writer.items(new Item[] {late}),
                writer -> writer.items(0, new Item[] {other, null}, 0, 2),
                writer -> writer.items(1, new Item(NOW.plusSeconds(1), null))));
        if (wrapped) {
            mistakes.addAll(List.of(
                    writer -> writer.setAll(order(2, "b", NOW, NOW, lengthy.name(), other, other)),
                    writer -> writer.items(new Item[] {other, lengthy}),
                    writer -> writer.items(0, new Item[] {other, lengthy}, 0, 2),
                    writer -> writer.items(1, new Item(NOW.plusSeconds(1), lengthy.name()))));
        }
        Order first = order(1, "a", NOW, NOW, "a", BOLT, BOLT);
        byte[] expected = bytesOf(OrderStruct.CODEC.encode(first));

        for (Consumer<OrderWriter> mistake : mistakes) {
            OrderWriter writer = wrapped ? OrderWriter.wrap(buffer(expected.length)) : new OrderWriter();
            writer.setAll(first);
            assertThatThrownBy(() -> mistake.accept(writer)).isInstanceOf(RuntimeException.class);
            assertThat(bytesOf(writer))
                    .as("mistake %d", mistakes.indexOf(mistake))
                    .isEqualTo(expected);
            assertThat(bytesOf(writer.items(1, other).items(1, BOLT))).isEqualTo(expected);
        }
    }

    @Test
    void aRecordThatDoesNotFitLeavesAFreshBufferEmpty() {
        OrderWriter writer = OrderWriter.wrap(buffer(OrderStruct.sizeFor(1, ItemStruct.dataSizeFor("bolt"), "")));
        byte[] empty = bytesOf(writer);

        assertThatThrownBy(() -> writer.setAll(order(1, "a", NOW, NOW, "a", BOLT)))
                .hasMessageContaining("sizeFor");

        assertThat(bytesOf(writer)).isEqualTo(empty);
        assertThat(writer.setAll(order(1, "a", NOW, NOW, "", BOLT)).itemsLength())
                .isOne();
    }

    @Test
    void whatIsWrittenIntoKeptSegmentsIsSentOrThrows() {
        Random random = new Random(25);
        FrameWriter writer = new FrameWriter().pixelsLength(100).tilesLength(3);
        List<MemorySegment> kept = new ArrayList<>(List.of(
                writer.editSmall(1, 2),
                writer.editLarge(500, 10),
                writer.editPixels(10, 90),
                writer.editTiles(0).editSmall(0, 4),
                writer.editTiles(2).dataLength(50).editData(0, 50)));
        MemorySegment message = MemorySegment.NULL;

        for (int round = 0; round < 300; round++) {
            if (round % 10 == 9) {
                writer.pixelsLength(random.nextInt(400)).tilesLength(1 + random.nextInt(3));
            }
            kept.get(random.nextInt(kept.size())).fill((byte) round);
            if (message.byteSize() == writer.size()) {
                writer.writeModified(message);
            } else {
                message = buffer(writer.size());
                writer.writeFull(message);
            }
            byte[] sent = message.toArray(ValueLayout.JAVA_BYTE);
            if (round % 5 == 4) {
                assertThat(sent).as("round %d", round).isEqualTo(bytesOf(writer));
            }
        }

        writer.pixelsLength(100_000);
        kept.get(2).fill((byte) -1);
        assertThatThrownBy(writer::size).hasMessageContainingAll("Frame.pixels", "call the edit method again");
        writer.editPixels(0, 100).fill((byte) 7);
        assertThat(FrameView.wrap(MemorySegment.ofArray(bytesOf(writer))).pixels(0))
                .isEqualTo((byte) 7);
        kept.get(2).fill((byte) -1);
        assertThatThrownBy(writer::size).as("the same bytes again").hasMessageContaining("Frame.pixels");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theWriterOfAnElementStaysWithThatElement(boolean wrapped) {
        RouteWriter route = wrapped ? RouteWriter.wrap(buffer(2000)) : new RouteWriter();
        route.legsLength(40).ordersLength(2);
        List<SpanWriter> spans = List.of(
                route.editEnds(0),
                route.editEnds(1),
                route.editLegs(0),
                route.editLegs(39),
                route.editOrders(0).editSpan(),
                route.editOrders(1).editSpan());
        List<ItemWriter> items = List.of(
                route.editOrders(0).itemsLength(1).editItems(0).name("a"),
                route.editOrders(1).itemsLength(1).editItems(0).name("b"));
        MemorySegment message = buffer(route.size());
        route.writeFull(message);

        for (int round = 1; round < 5; round++) {
            for (int i = 0; i < spans.size(); i++) {
                spans.get(i).id(10 * round + i);
            }
            items.get(0).name("" + round);
            items.get(1).dueNanos(round);
            route.writeModified(message);

            RouteView sent = RouteView.wrap(message);
            assertThat(List.of(
                            sent.ends(0),
                            sent.ends(1),
                            sent.legs(0),
                            sent.legs(39),
                            sent.orders(0).span(),
                            sent.orders(1).span()))
                    .map(SpanView::id)
                    .isEqualTo(
                            IntStream.range(10 * round, 10 * round + 6).boxed().toList());
            assertThat(sent.orders(0).items(0).toRecord()).isEqualTo(new Item(NOW, "" + round));
            assertThat(sent.orders(1).items(0).toRecord()).isEqualTo(new Item(NOW.plusNanos(round), "b"));
        }

        route.legsLength(1).ordersLength(1).editOrders(0).editItems(0);
        spans.subList(2, 6).forEach(span -> assertThatThrownBy(() -> span.id(0)).hasMessageContaining("expired"));
        items.forEach(item -> assertThatThrownBy(() -> item.name("")).hasMessageContaining("expired"));
        spans.getFirst().id(7);
        assertThat(RouteView.wrap(MemorySegment.ofArray(bytesOf(route))).ends(0).id())
                .isEqualTo(7);
    }

    @Test
    void aSegmentThatOutlastsItsElementsReachesNoOtherField() {
        MemorySegment message = buffer(2000).fill((byte) 9);
        FrameWriter writer = FrameWriter.wrap(message);
        MemorySegment pixels = writer.pixelsLength(100).editPixels(0, 100);
        writer.pixelsLength(8).tilesLength(1).editTiles(0).dataLength(3).data(1, (byte) 5);

        pixels.fill((byte) 1);

        assertThat(FrameView.wrap(message).tiles(0).toRecord().data()).containsExactly(0, 5, 0);
    }

    @Test
    void aBufferThatCannotHoldTheStructIsRefused() {
        try (Ecal ecal = Ecal.initialize("loans", Configuration.isolated())) {
            Publisher<Span> spans = ecal.publisher("span", SpanStruct.CODEC);
            Publisher<Item> items = ecal.publisher("item", ItemStruct.CODEC);
            for (long size : new long[] {0, 15, 17}) {
                assertThatThrownBy(() -> spans.loan(size))
                        .hasMessageContaining("Span has 16 bytes, but the buffer has " + size);
            }
            assertThatThrownBy(() -> items.loan(8)).hasMessageContaining("Item has at least 16 bytes");
            assertThatThrownBy(() -> spans.send(Codec.bytes().encode(new byte[3])))
                    .hasMessageContaining("Span has 16 bytes");
            Loan loan = spans.loan();
            assertThatThrownBy(() -> loan.renew(8)).hasMessageContaining("Span has 16 bytes");
            SpanWriter.wrap(loan.renew(16).buffer()).id(1);
            assertThat(loan.publish()).isEqualTo(SendResult.NO_SUBSCRIBERS);
        }
    }

    @Test
    void aLoanStartsClearTakesOnlyItsOwnStructAndEndsItsWriter() {
        try (Ecal ecal = Ecal.initialize("loans", Configuration.isolated())) {
            Subscriber<Item> subscriber = ecal.subscriber("item", ItemStruct.CODEC);
            Publisher<Item> items = connected(ecal.publisher("item", ItemStruct.CODEC), 1);
            Loan other = ecal.publisher("span", SpanStruct.CODEC).loan();
            Loan loan = items.loan(ItemStruct.sizeFor("bolt"));
            MemorySegment buffer = loan.buffer();
            assertThatThrownBy(() -> ItemWriter.wrap(other.buffer()))
                    .hasMessageContaining("it announces Span, but the writer is for Item");
            ItemWriter writer = ItemWriter.wrap(buffer).dueNanos(7).name("bolt");
            loan.publish();

            assertThatThrownBy(() -> writer.dueNanos(8)).hasMessageContaining("its loan has ended");
            assertThatThrownBy(() -> writer.name("nut")).hasMessageContaining("its loan has ended");
            writer.rewrap(loan.renew(ItemStruct.sizeFor("bolt")).buffer()).name("bolt");
            loan.publish();

            assertThat(next(subscriber).value()).isEqualTo(new Item(NOW.plusNanos(7), "bolt"));
            assertThat(next(subscriber).value()).isEqualTo(BOLT);
            other.close();
        }
    }

    private static MemorySegment buffer(long size) {
        return Arena.ofAuto().allocate(size, Long.BYTES);
    }

    private static byte[] bytesOf(PayloadWriter writer) {
        MemorySegment message = buffer(writer.size());
        writer.writeFull(message);
        return message.toArray(ValueLayout.JAVA_BYTE);
    }
}
