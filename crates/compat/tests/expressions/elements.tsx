declare global {
  namespace JSX {
    interface Element { tag: string }
    interface ElementAttributesProperty { props: {} }
    interface ElementChildrenAttribute { children: {} }
    interface IntrinsicElements { button: { onPress?: (at: Date) => void } }
  }
}
declare function List<T>(props: { items: T[]; children: (item: T) => void }): JSX.Element;
declare class Dial { props: { onTurn(angle: number): void } }

<button />; // is: JSX.Element
<button onPress={(at) => {
  at; // is: Date
}} />;
<Dial onTurn={(angle) => {
  angle; // is: number
}} />;
<List items={["a"]}>{(item) => {
  item; // is: string
}}</List>;
