package dev.holdfast.exec.expr.function;

import java.util.List;

/**
 * Trigonometry in degrees. Each function is scaled by its own value at 30, 45 or 60 degrees, so
 * that it is exact there.
 */
public final class DegreeFunctions {
    private DegreeFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String name : List.of("sin", "cos", "tan", "cot", "asin", "acos", "atan")) {
            family.immutable(name + "d(float8) float8", name);
        }
        family.immutable("atan2d(float8,float8) float8", "atan2");
    }

    public static double sin(double degrees) {
        double angle = Math.abs(withinTurn(degrees));
        double acute = acute(angle);
        double sine = acute <= 30 ? smallSine(acute) : smallCosine(90 - acute);
        return (degrees < 0) != (angle > 180) ? -sine : sine;
    }

    public static double cos(double degrees) {
        double angle = Math.abs(withinTurn(degrees));
        double acute = acute(angle);
        double cosine = acute <= 60 ? smallCosine(acute) : smallSine(90 - acute);
        return angle > 90 && angle < 270 ? -cosine : cosine;
    }

    /** Adding zero turns a negative zero into a plain one. */
    public static double tan(double degrees) {
        return sin(degrees) / cos(degrees) / (sin(45) / cos(45)) + 0.0;
    }

    public static double cot(double degrees) {
        return cos(degrees) / sin(degrees) / (cos(45) / sin(45)) + 0.0;
    }

    public static double asin(double sine) {
        double size = Math.abs(sine);
        double angle = size <= 0.5 ? smallArcSine(size) : 90 - smallArcCosine(size);
        return sine < 0 ? -angle : angle;
    }

    public static double acos(double cosine) {
        return cosine > 0.5 ? smallArcCosine(cosine) : 90 - asin(cosine);
    }

    public static double atan(double tangent) {
        return Math.atan(tangent) / Math.atan(1) * 45;
    }

    public static double atan2(double y, double x) {
        return Math.atan2(y, x) / Math.atan(1) * 45;
    }

    private static double withinTurn(double degrees) {
        if (Double.isInfinite(degrees)) {
            throw MathFunctions.outOfRange();
        }
        return degrees % 360;
    }

    /** The angle between a direction and the horizontal axis. */
    private static double acute(double angle) {
        double half = angle > 180 ? 360 - angle : angle;
        return half > 90 ? 180 - half : half;
    }

    private static double smallSine(double degrees) {
        return Math.sin(Math.toRadians(degrees)) / Math.sin(Math.toRadians(30)) / 2;
    }

    private static double smallCosine(double degrees) {
        return 1 - (1 - Math.cos(Math.toRadians(degrees))) / (1 - Math.cos(Math.toRadians(60))) / 2;
    }

    private static double smallArcSine(double sine) {
        return Math.asin(sine) / Math.asin(0.5) * 30;
    }

    private static double smallArcCosine(double cosine) {
        return MathFunctions.acos(cosine) / Math.acos(0.5) * 60;
    }
}
