package biofmu.report;

import static biofmu.internal.Markup.escape;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.eclipse.elk.alg.layered.LayeredLayoutProvider;
import org.eclipse.elk.alg.layered.options.CycleBreakingStrategy;
import org.eclipse.elk.alg.layered.options.LayeredOptions;
import org.eclipse.elk.alg.layered.options.NodePlacementStrategy;
import org.eclipse.elk.core.data.LayoutMetaDataService;
import org.eclipse.elk.core.math.ElkPadding;
import org.eclipse.elk.core.math.KVector;
import org.eclipse.elk.core.options.Direction;
import org.eclipse.elk.core.options.HierarchyHandling;
import org.eclipse.elk.core.util.BasicProgressMonitor;
import org.eclipse.elk.core.util.ElkUtil;
import org.eclipse.elk.graph.ElkEdge;
import org.eclipse.elk.graph.ElkLabel;
import org.eclipse.elk.graph.ElkNode;
import org.eclipse.elk.graph.util.ElkGraphUtil;

/** Lays a diagram out and draws it as SVG. Only this class names ELK, so a page without a diagram never loads it. */
final class DiagramDrawing {
    private static final int NAME_SIZE = 14;
    private static final int SMALL_SIZE = 12;

    private final Diagram diagram;
    private final ElkNode root;
    private final List<ElkNode> frames = new ArrayList<>();
    private final Map<String, ElkNode> nodes = new LinkedHashMap<>();
    private final List<ElkEdge> edges = new ArrayList<>();
    private final StringBuilder svg = new StringBuilder();

    DiagramDrawing(Diagram diagram) {
        this.diagram = diagram;
        LayoutMetaDataService.getInstance();
        root = container(null, 8);
        if (diagram.groups.isEmpty()) {
            root.setProperty(LayeredOptions.CYCLE_BREAKING_STRATEGY, CycleBreakingStrategy.DEPTH_FIRST);
        }
        diagram.details.forEach((name, detail) -> {
            ElkNode node = ElkGraphUtil.createNode(root);
            long degree = diagram.edges.stream().filter(e -> e.from().equals(name) || e.to().equals(name)).count();
            node.setDimensions(Math.max(width(name, NAME_SIZE), width(detail, SMALL_SIZE)) + 28,
                    Math.max(detail.isEmpty() ? 36 : 50, 7 * degree));
            nodes.put(name, node);
        });
        for (Diagram.Group group : diagram.groups) {
            ElkNode frame = container(root, group.label().isEmpty() ? 12 : 28);
            frame.getProperty(LayeredOptions.PADDING).right = Math.max(12, width(group.label(), SMALL_SIZE)
                    - group.members().stream().mapToDouble(name -> nodes.get(name).getWidth()).max().orElse(0));
            group.members().forEach(name -> nodes.get(name).setParent(frame));
            frames.add(frame);
        }
        for (Diagram.Edge edge : diagram.edges) {
            ElkEdge laid = ElkGraphUtil.createSimpleEdge(nodes.get(edge.from()), nodes.get(edge.to()));
            if (!edge.label().isEmpty()) {
                ElkGraphUtil.createLabel(edge.label(), laid).setDimensions(width(edge.label(), SMALL_SIZE), 15);
            }
            edges.add(laid);
        }
        new LayeredLayoutProvider().layout(root, new BasicProgressMonitor());
    }

    private static ElkNode container(ElkNode parent, double top) {
        ElkNode node = ElkGraphUtil.createNode(parent);
        node.setProperty(LayeredOptions.HIERARCHY_HANDLING, HierarchyHandling.INCLUDE_CHILDREN);
        node.setProperty(LayeredOptions.DIRECTION, Direction.RIGHT);
        node.setProperty(LayeredOptions.NODE_PLACEMENT_STRATEGY, NodePlacementStrategy.NETWORK_SIMPLEX);
        node.setProperty(LayeredOptions.PADDING, new ElkPadding(top, 12, 12, 12));
        node.setProperty(LayeredOptions.SPACING_NODE_NODE_BETWEEN_LAYERS, 28.0);
        node.setProperty(LayeredOptions.SPACING_EDGE_NODE_BETWEEN_LAYERS, 16.0);
        return node;
    }

    /** An estimate, since the font is the browser's choice. East Asian characters are square. */
    private static double width(String text, int size) {
        return size * text.codePoints().mapToDouble(c -> c >= 0x2E80 ? 1 : Character.isUpperCase(c) ? 0.75 : 0.6).sum();
    }

    String svg() {
        add("<svg role=\"img\" width=\"%1$.0f\" viewBox=\"0 0 %1$.0f %2$.0f\" style=\"min-width:%3$.0fpx\">",
                root.getWidth(), root.getHeight(), 0.6 * root.getWidth());
        for (int i = 0; i < frames.size(); i++) {
            KVector corner = box("group", frames.get(i));
            text("detail", corner.x + frames.get(i).getWidth() / 2, corner.y + 18, diagram.groups.get(i).label());
        }
        edges.forEach(this::arrow);
        nodes.forEach((name, node) -> {
            KVector centre = box(diagram.highlighted.contains(name) ? "node highlighted" : "node", node)
                    .add(node.getWidth() / 2, node.getHeight() / 2);
            String detail = diagram.details.get(name);
            text("name", centre.x, centre.y + (detail.isEmpty() ? 5 : -3), name);
            text("detail", centre.x, centre.y + 14, detail);
        });
        return svg + "</svg>";
    }

    private KVector box(String style, ElkNode node) {
        KVector corner = ElkUtil.absolutePosition(node);
        add("<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" rx=\"6\"/>",
                style, corner.x, corner.y, node.getWidth(), node.getHeight());
        return corner;
    }

    private void arrow(ElkEdge edge) {
        KVector origin = ElkUtil.absolutePosition(edge.getContainingNode());
        List<KVector> route = ElkUtil.createVectorChain(edge.getSections().get(0)).offset(origin);
        KVector tip = route.get(route.size() - 1);
        svg.append("<g class=\"edge\"><polyline points=\"");
        route.forEach(point -> add("%.1f,%.1f ", point.x, point.y));
        KVector before = route.get(route.size() - 2);
        add("\"/><path d=\"M0 0l-8 -3.5v7z\" transform=\"translate(%.1f %.1f) rotate(%.0f)\"/>",
                tip.x, tip.y, Math.toDegrees(Math.atan2(tip.y - before.y, tip.x - before.x)));
        for (ElkLabel label : edge.getLabels()) {
            text("label", origin.x + label.getX() + label.getWidth() / 2, origin.y + label.getY() + 12,
                    label.getText());
        }
        svg.append("</g>\n");
    }

    private void text(String style, double x, double y, String text) {
        if (!text.isEmpty()) {
            add("<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s</text>\n", style, x, y, escape(text));
        }
    }

    private void add(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values));
    }
}
