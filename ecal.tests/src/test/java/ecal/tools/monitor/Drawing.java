package ecal.tools.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;

/** Reads the plot from its canvas, as a user sees it. */
record Drawing(Browser browser) {
    private static final String CANVAS = "document.querySelector('#plot canvas')";

    /** The stretches of columns that have a pixel of a strong colour: a "-" for a line, and a "." for a dot. */
    private static final String STROKES = """
        (({ width, height, data }) => Array.from({ length: width }, (_, x) =>
          Array.from({ length: height }, (_, y) => 4 * (y * width + x))
            .some(at => data[at + 3] > 40 && Math.abs(data[at] - data[at + 2]) > 90) ? '#' : ' ')
          .join('').replace(/#{7,}/g, '-').replace(/#+/g, '.').replaceAll(' ', '')
        )(((plot, pen = new OffscreenCanvas(plot.width, plot.height).getContext('2d')) =>
          (pen.drawImage(plot, 0, 0), pen.getImageData(0, 0, plot.width, plot.height)))(CANVAS))""".replace("CANVAS", CANVAS);

    /** Notes the labels of the value axis in each later drawing, and whether one does not fit. */
    private static final String WATCH_LABELS = """
        (pen => {
          const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
          window.labels = null;
          pen.clearRect = (...area) => { window.labels = []; clearRect.apply(pen, area); };
          pen.fillText = (text, x, y) => {
            if (pen.textAlign === 'right') window.labels.push(pen.measureText(text).width <= x ? text : 'clipped');
            fillText.call(pen, text, x, y);
          };
        })(CANVAS.getContext('2d'))""".replace("CANVAS", CANVAS);

    String strokes() {
        return browser.evaluate(STROKES);
    }

    /** The axis has several labels, all whole and different, that lie about the two values. */
    void assertAxisSpans(double one, double other) {
        browser.evaluate(WATCH_LABELS);
        browser.awaitValue("window.labels !== null", "true");
        List<Double> ticks = Stream.of(browser.evaluate("window.labels").split(","))
                .map(Double::valueOf)
                .toList();
        double spread = Math.abs(other - one);
        assertThat(ticks)
                .hasSizeGreaterThan(1)
                .doesNotHaveDuplicates()
                .allMatch(tick -> Math.abs(tick - (one + other) / 2) < spread);
    }
}
