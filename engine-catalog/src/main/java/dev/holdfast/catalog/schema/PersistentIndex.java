package dev.holdfast.catalog.schema;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sorted map from a key and an OID to a value. It is an AVL tree, and a change shares
 * all but one path with the original, so it costs logarithmic time and space.
 */
final class PersistentIndex<K extends Comparable<K>, V> {
    private final @Nullable Node<K, V> root;

    private static final class Node<K, V> {
        final K key;
        final int oid;
        final V value;
        final @Nullable Node<K, V> left;
        final @Nullable Node<K, V> right;
        final int height;

        Node(K key, int oid, V value, @Nullable Node<K, V> left, @Nullable Node<K, V> right) {
            this.key = key;
            this.oid = oid;
            this.value = value;
            this.left = left;
            this.right = right;
            this.height = 1 + Math.max(heightOf(left), heightOf(right));
        }

        Node<K, V> over(@Nullable Node<K, V> newLeft, @Nullable Node<K, V> newRight) {
            return new Node<>(key, oid, value, newLeft, newRight);
        }

        /** As {@link #over}, for subtrees whose heights differ by up to two. */
        Node<K, V> balancedOver(@Nullable Node<K, V> low, @Nullable Node<K, V> high) {
            if (low != null && low.height > heightOf(high) + 1) {
                Node<K, V> inner = low.right;
                return inner == null || inner.height <= heightOf(low.left)
                        ? low.over(low.left, over(inner, high))
                        : inner.over(low.over(low.left, inner.left), over(inner.right, high));
            }
            if (high != null && high.height > heightOf(low) + 1) {
                Node<K, V> inner = high.left;
                return inner == null || inner.height <= heightOf(high.right)
                        ? high.over(over(low, inner), high.right)
                        : inner.over(over(low, inner.left), high.over(inner.right, high.right));
            }
            return over(low, high);
        }
    }

    PersistentIndex() {
        this(null);
    }

    private PersistentIndex(@Nullable Node<K, V> root) {
        this.root = root;
    }

    /** With the entry set to {@code value}, or removed if that is null. */
    PersistentIndex<K, V> with(K key, int oid, @Nullable V value) {
        return new PersistentIndex<>(with(root, key, oid, value));
    }

    /** The key's value with the highest OID. */
    @Nullable V last(K key) {
        V found = null;
        for (Node<K, V> node = root; node != null; ) {
            int order = key.compareTo(node.key);
            found = order == 0 ? node.value : found;
            node = order < 0 ? node.left : node.right;
        }
        return found;
    }

    /** The key's values, by OID. Without a key, all values, by key and OID. */
    List<V> values(@Nullable K key) {
        List<V> found = new ArrayList<>();
        collect(root, key, found);
        return Collections.unmodifiableList(found);
    }

    private void collect(@Nullable Node<K, V> node, @Nullable K key, List<V> found) {
        if (node == null) {
            return;
        }
        int order = key == null ? 0 : key.compareTo(node.key);
        if (order <= 0) {
            collect(node.left, key, found);
        }
        if (order == 0) {
            found.add(node.value);
        }
        if (order >= 0) {
            collect(node.right, key, found);
        }
    }

    private @Nullable Node<K, V> with(
            @Nullable Node<K, V> node, K key, int oid, @Nullable V value) {
        if (node == null) {
            return value == null ? null : new Node<>(key, oid, value, null, null);
        }
        int order = key.compareTo(node.key);
        order = order != 0 ? order : Integer.compare(oid, node.oid);
        if (order < 0) {
            return node.balancedOver(with(node.left, key, oid, value), node.right);
        }
        if (order > 0) {
            return node.balancedOver(node.left, with(node.right, key, oid, value));
        }
        if (value != null) {
            return new Node<>(key, oid, value, node.left, node.right);
        }
        Node<K, V> successor = node.right;
        if (successor == null) {
            return node.left;
        }
        while (successor.left != null) {
            successor = successor.left;
        }
        return successor.balancedOver(
                node.left, with(node.right, successor.key, successor.oid, null));
    }

    private static int heightOf(@Nullable Node<?, ?> node) {
        return node == null ? 0 : node.height;
    }
}
