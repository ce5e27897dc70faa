// Assignability alone is the wrong test: it passes a dropped option, and fails a union that gained a member. So this
// walks the project's own types member by member, and asks the compiler about everything else.
import ts from 'typescript';
import { fewest } from './fewest.ts';

/** Who makes the value: the user's program, or querygate. */
export type Role = 'input' | 'result';

type TypeParameters = readonly ts.TypeParameterDeclaration[];

export interface TypeComparer {
  compare: (before: ts.Type, after: ts.Type, role: Role, path: string) => string[];
  compareTypeParameters: (before: TypeParameters, after: TypeParameters, path: string) => string[];
  /** The roles in which the comparisons so far met this interface, class or alias. */
  rolesOf: (symbol: ts.Symbol) => Role[];
}

const ABSENT = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void;
const UNTYPED = ts.TypeFlags.Any | ts.TypeFlags.Unknown;

const isOptional = (member: ts.Symbol): boolean => Boolean(member.flags & ts.SymbolFlags.Optional);

function isObject(type: ts.Type): boolean {
  return type.isIntersection() ? type.types.every(isObject) : Boolean(type.flags & ts.TypeFlags.Object);
}

function requiredCount({ parameters }: ts.Signature): number {
  return parameters.filter(
    ({ valueDeclaration: node }) => node && ts.isParameter(node) && !node.questionToken && !node.dotDotDotToken,
  ).length;
}

export function typeComparer(checker: ts.TypeChecker, isOwn: (file: ts.SourceFile) => boolean): TypeComparer {
  const known = {
    input: new Map<ts.Type, Map<ts.Type, string[]>>(),
    result: new Map<ts.Type, Map<ts.Type, string[]>>(),
  };
  const met = { input: new Set<ts.Symbol | undefined>(), result: new Set<ts.Symbol | undefined>() };
  const open: { symbol: ts.Symbol; role: Role }[] = [];
  const show = (type: ts.Type): string => checker.typeToString(type);

  function alternativesOf(type: ts.Type): ts.Type[] {
    if (type.flags & ts.TypeFlags.Never) return [];
    if (type.isUnion()) return type.types.flatMap(alternativesOf);
    const isGeneric = (part: ts.Type): boolean => Boolean(part.flags & ts.TypeFlags.InstantiableNonPrimitive);
    if (!(type.isIntersection() ? type.types.some(isGeneric) : isGeneric(type))) return [type];
    const bound = checker.getBaseConstraintOfType(type);
    return bound && bound !== type ? alternativesOf(bound) : [checker.getUnknownType()];
  }

  function compare(before: ts.Type, after: ts.Type, role: Role, path: string): string[] {
    if (before === after || before.flags & ts.TypeFlags.Void) return [];
    const [olds, news] = [alternativesOf(before), alternativesOf(after)];
    const losses = olds.flatMap((was) => {
      if (news.includes(was) || (role === 'result' && was.flags & (ABSENT | ts.TypeFlags.Unknown))) return [];
      const [objects, others] = [news.filter(isObject), news.filter((is) => !isObject(is))];
      if ((isObject(was) ? others : news).some((is) => checker.isTypeAssignableTo(was, is))) return [];
      const closest = fewest(isObject(was) ? objects : [], (is) => compareObjects(was, is, role, path));
      return closest ?? [`${path} lost ${show(was)}`];
    });
    if (role === 'input' || olds.some(({ flags }) => flags & UNTYPED)) return losses;
    const vaguer = news.filter((is) => is.flags & (ABSENT | UNTYPED) && !olds.some(({ flags }) => flags === is.flags));
    return [...losses, ...vaguer.map((is) => `${path} may now be ${show(is)}`)];
  }

  function compareObjects(before: ts.Type, after: ts.Type, role: Role, path: string): string[] {
    const symbol = before.getSymbol();
    met[role].add(before.aliasSymbol ?? symbol);
    const isNamed = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
    const isForeign = isNamed && !symbol.declarations?.some((node) => isOwn(node.getSourceFile()));
    if (isForeign || checker.isTupleType(before)) return compareForeign(before, after, role, path);

    const results = known[role].get(before) ?? new Map<ts.Type, string[]>();
    known[role].set(before, results);
    const earlier = results.get(after);
    if (earlier) return earlier;
    // A generic type can go on making new instances of itself.
    const isGeneric = isNamed && typeArgumentsOf(before).length > 0;
    if (isGeneric && open.some((outer) => outer.symbol === symbol && outer.role === role)) return [];

    results.set(after, []);
    if (isGeneric) open.push({ symbol, role });
    const losses = [...new Set(memberLosses(before, after, role, isNamed ? symbol.name : path))];
    if (isGeneric) open.pop();
    results.set(after, losses);
    return losses;
  }

  function typeArgumentsOf(type: ts.Type): readonly ts.Type[] {
    return type.flags & ts.TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference
      ? checker.getTypeArguments(type as ts.TypeReference)
      : [];
  }

  /** Tuples that differ only in their labels have one template. */
  function templateOf(type: ts.Type): unknown {
    const { target } = type as ts.TupleTypeReference;
    return checker.isTupleType(type) ? String([target.readonly, target.elementFlags]) : target;
  }

  /** Arrays, promises and the types of other packages, which may hold the project's own. */
  function compareForeign(before: ts.Type, after: ts.Type, role: Role, path: string): string[] {
    const [from, to] = role === 'input' ? [before, after] : [after, before];
    const [olds, news] = [typeArgumentsOf(before), typeArgumentsOf(after)];
    const isSameGeneric = olds.length > 0 && news.length > 0 && templateOf(before) === templateOf(after);
    const fitsAsArray = checker.isArrayType(from) && to.getSymbol()?.name === 'ReadonlyArray';
    if (isSameGeneric || fitsAsArray) return olds.flatMap((was, index) => compare(was, news[index] ?? was, role, path));
    return checker.isTypeAssignableTo(from, to) ? [] : [`${path} lost ${show(before)}`];
  }

  function* memberLosses(before: ts.Type, after: ts.Type, role: Role, path: string): Generator<string> {
    const members = new Map(after.getProperties().map((member) => [member.escapedName, member]));
    for (const was of before.getProperties()) {
      const [is, at] = [members.get(was.escapedName), `${path}.${was.name}`];
      members.delete(was.escapedName);
      if (!is) yield `${at} is gone`;
      else if (role === 'input' && isOptional(was) && !isOptional(is)) yield `${at} is newly required`;
      else yield* compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is), role, at);
    }
    for (const added of members.values()) {
      if (role === 'input' && !isOptional(added)) yield `${path}.${added.name} is newly required`;
    }
    for (const { keyType, type } of checker.getIndexInfosOfType(before)) {
      const is = checker.getIndexInfosOfType(after).find((index) => index.keyType === keyType);
      const at = `${path}[${show(keyType)}]`;
      yield* is ? compare(type, is.type, role, at) : [`${at} is gone`];
    }
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
      for (const was of checker.getSignaturesOfType(before, kind)) {
        const closest = fewest(checker.getSignaturesOfType(after, kind), (is) => [...callLosses(was, is, role, path)]);
        yield* closest ?? [`${path} can no longer be called`];
      }
    }
  }

  function* callLosses(before: ts.Signature, after: ts.Signature, role: Role, path: string): Generator<string> {
    // A function that the user gives, as a callback, is the other way round: querygate makes its arguments.
    const argumentRole = role === 'input' ? 'result' : 'input';
    if (argumentRole === 'input' && requiredCount(after) > requiredCount(before)) yield `${path} needs more arguments`;
    for (const [index, was] of before.parameters.entries()) {
      const [is, at] = [after.parameters[index], `${path}(${was.name})`];
      yield* is
        ? compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is), argumentRole, at)
        : [`${at} is gone`];
    }
    const returned = after.getReturnType();
    const isNewlyOwed = before.getReturnType().flags & ts.TypeFlags.Void && role === 'input';
    if (isNewlyOwed && !checker.isTypeAssignableTo(checker.getVoidType(), returned))
      yield `${path} must return a value`;
    yield* compare(before.getReturnType(), returned, role, `${path}()`);
  }

  function compareTypeParameters(before: TypeParameters, after: TypeParameters, path: string): string[] {
    const boundOf = ({ constraint }: ts.TypeParameterDeclaration): ts.Type =>
      constraint ? checker.getTypeFromTypeNode(constraint) : checker.getUnknownType();
    const required = (parameters: TypeParameters): number => parameters.filter((one) => !one.default).length;
    return [
      ...(required(after) > required(before) ? [`${path} needs more type arguments`] : []),
      ...before.flatMap((was, index) => {
        const [is, at] = [after[index], `${path}<${was.name.text}>`];
        return is ? compare(boundOf(was), boundOf(is), 'input', at) : [`${at} is gone`];
      }),
    ];
  }

  const rolesOf = (symbol: ts.Symbol): Role[] => (['input', 'result'] as const).filter((role) => met[role].has(symbol));
  return { compare, compareTypeParameters, rolesOf };
}
