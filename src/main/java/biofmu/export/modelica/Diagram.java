package biofmu.export.modelica;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Lays out a system. Instances that are wired together share a row, in stepping order, and the sources and holds of
 * each stand in a column to its left. A line that cannot go straight to its neighbour runs in a lane below the row.
 */
final class Diagram {
    private static final int HALF_BLOCK = 20;
    private static final int HALF_FEEDER = 6;
    private static final int FEEDER_PITCH = 20;
    private static final int LANE = 3;
    private static final int GAP = 20;

    /** A connector, and its height on the icon, from -100 to 100. */
    record Pin(String part, double height) {
    }

    record Line(Pin from, Pin to) {
    }

    private record Box(int x, int y, int half) {
    }

    private final Map<String, List<String>> feeders;
    private final List<Line> lines;
    private final Map<String, Box> boxes = new HashMap<>();
    private final Map<Line, Integer> lanes = new HashMap<>();
    private int width;
    private int bottom;

    /** {@code feeders} has each instance, in order, with the small parts that feed it. */
    Diagram(Map<String, List<String>> feeders, List<Line> lines) {
        this.feeders = feeders;
        this.lines = lines;
        rows().forEach(this::place);
    }

    String extent() {
        return "Diagram(coordinateSystem(extent={{0, " + (bottom - GAP) + "}, {" + width + ", 0}}))";
    }

    String placement(String part) {
        Box box = boxes.get(part);
        return "Placement(transformation(extent={" + point(box.x - box.half, box.y - box.half) + ", "
                + point(box.x + box.half, box.y + box.half) + "}))";
    }

    String line(Line line) {
        Box from = boxes.get(line.from.part);
        Box to = boxes.get(line.to.part);
        double start = from.y + line.from.height * from.half / 100;
        double end = to.y + line.to.height * to.half / 100;
        int in = to.x - to.half - clearance(entering(line.to.part), line);
        List<String> points = new ArrayList<>(List.of(point(from.x + from.half, start)));
        if (lanes.containsKey(line)) {
            int out = from.x + from.half + clearance(leaving(line.from.part), line);
            points.addAll(List.of(point(out, start), point(out, lanes.get(line)), point(in, lanes.get(line))));
        } else {
            points.add(point(in, start));
        }
        points.addAll(List.of(point(in, end), point(to.x - to.half, end)));
        return "Line(points={" + String.join(", ", points) + "}, color={0, 0, 127})";
    }

    private void place(List<String> row) {
        int half = row.stream().mapToInt(each -> feeders.get(each).size() * FEEDER_PITCH / 2)
                .reduce(HALF_BLOCK, Math::max);
        int y = bottom - GAP - half;
        int x = GAP;
        for (String instance : row) {
            List<String> column = feeders.get(instance);
            x += column.isEmpty() ? 0 : LANE * entering(column.get(0)).size();
            for (int i = 0; i < column.size(); i++) {
                boxes.put(column.get(i),
                        new Box(x + GAP, y + (column.size() - 1 - 2 * i) * FEEDER_PITCH / 2, HALF_FEEDER));
            }
            x += (column.isEmpty() ? 0 : 2 * GAP) + LANE * (entering(instance).size() + 2) + HALF_BLOCK;
            boxes.put(instance, new Box(x, y, HALF_BLOCK));
            x += HALF_BLOCK + LANE * (leaving(instance).size() + 2) + GAP / 2;
        }
        width = Math.max(width, x + GAP);
        bottom = y - half - 2 * LANE;
        for (Line line : lines) {
            int from = row.indexOf(line.from.part);
            boolean next = from + 1 < row.size() && firstParts(row.get(from + 1)).contains(line.to.part);
            if (from >= 0 && !next) {
                bottom -= LANE;
                lanes.put(line, bottom);
            }
        }
    }

    private List<List<String>> rows() {
        Map<String, String> group = new HashMap<>();
        feeders.forEach((instance, column) -> {
            group.put(instance, instance);
            column.forEach(part -> group.put(part, instance));
        });
        for (Line line : lines) {
            String kept = group.get(line.from.part);
            String merged = group.get(line.to.part);
            group.replaceAll((part, old) -> old.equals(merged) ? kept : old);
        }
        return List.copyOf(feeders.keySet().stream()
                .collect(Collectors.groupingBy(group::get, LinkedHashMap::new, Collectors.toList())).values());
    }

    /** What a line from the left meets first. */
    private List<String> firstParts(String instance) {
        return feeders.get(instance).isEmpty() ? List.of(instance) : feeders.get(instance);
    }

    /** The lines into a part, and into those above and below it. */
    private List<Line> entering(String part) {
        List<String> column = feeders.values().stream().filter(each -> each.contains(part)).findFirst()
                .orElse(List.of(part));
        return lines.stream().filter(each -> column.contains(each.to.part)).toList();
    }

    private List<Line> leaving(String part) {
        return lines.stream().filter(each -> each.from.part.equals(part)).toList();
    }

    /** Each line of a side turns at its own distance from the block. */
    private static int clearance(List<Line> side, Line line) {
        return LANE * (2 + side.indexOf(line));
    }

    private static String point(double x, double y) {
        return "{" + Math.round(x) + ", " + Math.round(y) + "}";
    }
}
