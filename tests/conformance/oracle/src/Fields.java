import java.lang.reflect.Field;

/** Reads what Kafka has no public accessor for. */
final class Fields {
    static Object read(Class<?> owner, Object object, String name) {
        try {
            Field field = owner.getDeclaredField(name);
            field.setAccessible(true);
            return field.get(object);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError("this release of Kafka has moved " + name, e);
        }
    }
}
