// The types that tie a request to one model's permissions.

/** The action of a permission, such as `view` for `agent.view`. */
export type Action<P extends string> = P extends `${string}.${infer A}` ? A : P;

/** A request body in which only the names in P pass for permissions. */
export type WithPermissions<Body, P extends string> = {
  [Field in keyof Body]: Field extends "permission"
    ? P
    : Field extends "permissions"
      ? readonly P[]
      : Field extends "checks"
        ? Body[Field] extends (infer Check)[]
          ? readonly WithPermissions<Check, P>[]
          : never
        : Body[Field];
};
