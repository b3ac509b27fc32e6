import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** Usage: {@code Acls SERVERS OPERATION:RESOURCE_TYPE:name...}. Gives the user `limited` those rights. A `*` ends a prefix. */
public final class Acls {
    public static void main(String[] arguments) throws Exception {
        List<AclBinding> rights = Arrays.stream(arguments).skip(1).map(Acls::parse).toList();
        try (Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", arguments[0]))) {
            admin.createAcls(rights).all().get();
            while (!admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(rights)) {
                Thread.sleep(50);
            }
        }
    }

    private static AclBinding parse(String right) {
        String[] parts = right.split(":");
        PatternType type = parts[2].endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL;
        return new AclBinding(
            new ResourcePattern(ResourceType.valueOf(parts[1]), parts[2].replace("*", ""), type),
            new AccessControlEntry("User:limited", "*", AclOperation.valueOf(parts[0]), AclPermissionType.ALLOW));
    }
}
